# Needs KEDA. One worker for each job that waits or runs.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: stemlink-worker
spec:
  scaleTargetRef:
    name: stemlink-worker
  minReplicaCount: 1
  # With the API's, these pods' connections fit the 100 that Postgres allows by default.
  maxReplicaCount: 4
  advanced:
    horizontalPodAutoscalerConfig:
      behavior:
        # Scaling in may pick a busy pod, whose job then starts over.
        scaleDown: {stabilizationWindowSeconds: 900}
  triggers:
    - type: postgresql
      metadata:
        query: select count(*) from jobs where state in ('queued', 'running')
        targetQueryValue: "1"
      authenticationRef:
        name: stemlink-scaler
---
apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata:
  name: stemlink-scaler
spec:
  secretTargetRef:
    - {parameter: connection, name: stemlink-scaler, key: url}
