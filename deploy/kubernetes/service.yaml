apiVersion: v1
kind: Service
metadata:
  name: foureyes
  labels: {app.kubernetes.io/name: foureyes}
spec:
  selector: {app.kubernetes.io/name: foureyes}
  ports:
    - {name: grpc, port: 7744, targetPort: grpc, appProtocol: grpc}
    - {name: metrics, port: 7745, targetPort: metrics, appProtocol: http}
