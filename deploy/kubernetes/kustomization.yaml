# docs/operations.md has the steps, and the secrets to make first.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: stemlink
resources:
  - namespace.yaml
  - api.yaml
  - worker.yaml
  - network.yaml
  - scaling.yaml
images:
  # Set newName to where you pushed the image.
  - name: stemlink
    newName: stemlink
    newTag: 0.1.0
