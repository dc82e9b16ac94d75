# Exactly one: it owns the data folder.
apiVersion: v1
kind: Service
metadata:
  name: cliques-coordinator
spec:
  selector: { app.kubernetes.io/component: coordinator }
  ports:
    - { name: grpc, port: 5000 }
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: cliques-coordinator
spec:
  replicas: 1
  serviceName: cliques-coordinator
  selector:
    matchLabels: { app.kubernetes.io/component: coordinator }
  template:
    metadata:
      labels: { app.kubernetes.io/component: coordinator }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 40
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        fsGroup: 1654
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: coordinator
          image: distributed-cliques
          command: [cliques-coordinator]
          envFrom:
            - configMapRef: { name: cliques-silo }
          env:
            - name: CLIQUES_ADVERTISE
              valueFrom:
                fieldRef: { fieldPath: status.podIP }
            - { name: CLIQUES_THREADS, value: "0" }
            - { name: CLIQUES_URLS, value: "https://0.0.0.0:5000" }
            - { name: CLIQUES_TLS_CERTIFICATE, value: /secrets/grpc.crt }
            - { name: CLIQUES_TLS_KEY, value: /secrets/grpc.key }
            - { name: CLIQUES_TOKEN_FILE, value: /secrets/token }
          ports:
            - { name: grpc, containerPort: 5000 }
            - { name: silo, containerPort: 11111 }
          # The kubelet's gRPC probe speaks no TLS. The port opens only once the jobs are loaded.
          startupProbe:
            tcpSocket: { port: grpc }
            periodSeconds: 2
            failureThreshold: 90
          readinessProbe:
            exec:
              command: [cliques-client, workers, --server, "https://localhost:5000", --ca, /secrets/ca.crt]
            timeoutSeconds: 15
          livenessProbe:
            tcpSocket: { port: grpc }
            failureThreshold: 6
          resources:
            requests: { cpu: "1", memory: 1Gi }
            limits: { cpu: "2", memory: 2Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: data, mountPath: /data }
            - { name: tmp, mountPath: /tmp }
            - { name: secrets, mountPath: /secrets, readOnly: true }
      volumes:
        - { name: tmp, emptyDir: {} }
        - name: secrets
          secret:
            secretName: cliques
            items:
              - { key: ca.crt, path: ca.crt }
              - { key: grpc.crt, path: grpc.crt }
              - { key: grpc.key, path: grpc.key }
              - { key: silo.crt, path: silo.crt }
              - { key: silo.key, path: silo.key }
              - { key: redis-password, path: redis-password }
              - { key: token, path: token }
  volumeClaimTemplates:
    - metadata: { name: data }
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 100Gi }
