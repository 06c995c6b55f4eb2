apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - deployment.yaml
  - disruption-budget.yaml
  - network-policy.yaml
  - service.yaml
images:
  # Set newName to where you pushed the image.
  - {name: foureyes, newName: foureyes, newTag: 0.1.0}
