# Others may reach only the gRPC port.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: cliques
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: cliques }
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: { app.kubernetes.io/name: cliques }
    - ports:
        - { port: 5000 }
