apiVersion: v1
kind: Namespace
metadata:
  name: stemlink
  labels:
    pod-security.kubernetes.io/enforce: restricted
