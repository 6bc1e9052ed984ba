# In: only from namespaces labelled stemlink-client=true (the ingress controller, Prometheus).
# Out: only to DNS and Postgres.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: stemlink
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: stemlink}
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels: {stemlink-client: "true"}
      ports: [{port: http}]
  egress:
    - to:
        - namespaceSelector:
            matchLabels: {kubernetes.io/metadata.name: kube-system}
      ports: [{port: 53, protocol: UDP}, {port: 53, protocol: TCP}]
    # Any host: add a `to` with the address of your Postgres.
    - ports: [{port: 5432}]
