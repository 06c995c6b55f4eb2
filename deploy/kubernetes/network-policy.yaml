# Only pods of this namespace may call. Metrics are open to the namespace "monitoring" as well.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: foureyes
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: foureyes}
  policyTypes: [Ingress]
  ingress:
    - from: [{podSelector: {}}]
      ports: [{port: grpc}, {port: metrics}]
    - from:
        - namespaceSelector:
            matchLabels: {kubernetes.io/metadata.name: monitoring}
      ports: [{port: metrics}]
