apiVersion: apps/v1
kind: Deployment
metadata:
  name: stemlink-worker
spec:
  # The number of replicas is left to scaling.yaml.
  selector:
    matchLabels: {app.kubernetes.io/name: stemlink, app.kubernetes.io/component: worker}
  template:
    metadata:
      labels: {app.kubernetes.io/name: stemlink, app.kubernetes.io/component: worker}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      containers:
        - name: worker
          image: stemlink
          # One job in a pod, so that a job that runs out of memory takes no other with it.
          args: [worker, --workers=1, "--listen=0.0.0.0:8080"]
          ports: [{name: http, containerPort: 8080}]
          envFrom: [{secretRef: {name: stemlink-database}}]
          resources:
            requests: {cpu: "2", memory: 8Gi}
            limits: {cpu: "4", memory: 8Gi}
          startupProbe: {httpGet: {path: /healthz, port: http}, periodSeconds: 5, failureThreshold: 60}
          livenessProbe: {httpGet: {path: /healthz, port: http}, timeoutSeconds: 10}
          readinessProbe: {httpGet: {path: /readyz, port: http}, timeoutSeconds: 10}
          volumeMounts: [{name: database-ca, mountPath: /etc/stemlink, readOnly: true}]
          securityContext:
            runAsNonRoot: true
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
            seccompProfile: {type: RuntimeDefault}
      volumes: [{name: database-ca, configMap: {name: stemlink-database-ca, optional: true}}]
---
# An evicted worker hands its job back, and the job starts over.
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: stemlink-worker
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: stemlink, app.kubernetes.io/component: worker}
