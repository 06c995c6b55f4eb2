apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: foureyes
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: foureyes}
