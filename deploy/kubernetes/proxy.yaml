apiVersion: apps/v1
kind: Deployment
metadata: {name: recourse-proxy}
spec:
  replicas: 2
  selector: {matchLabels: {app: recourse-proxy}}
  template:
    metadata:
      labels: {app: recourse-proxy}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector: {matchLabels: {app: recourse-proxy}}
      containers:
        - name: haproxy
          image: haproxy:2.6
          args: [haproxy, -n, "10000", -f, /etc/haproxy/haproxy.cfg]
          env:
            - name: NAMESPACE
              valueFrom: {fieldRef: {fieldPath: metadata.namespace}}
            - {name: REPLICAS, value: "recourse-replicas.$(NAMESPACE).svc.cluster.local"}
            - {name: FRONT, value: ":50051"}
            - {name: TLS_PEM, value: /etc/tls/server.pem}
          ports: [{name: grpc, containerPort: 50051}]
          resources:
            requests: {cpu: "1", memory: 1Gi}
            limits: {memory: 1Gi}
          livenessProbe: {tcpSocket: {port: grpc}}
          readinessProbe: {tcpSocket: {port: grpc}, initialDelaySeconds: 3}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: settings, mountPath: /etc/haproxy, readOnly: true}
            - {name: tls, mountPath: /etc/tls, readOnly: true}
      volumes:
        - name: settings
          configMap: {name: recourse-haproxy}
        - name: tls
          secret:
            secretName: recourse-tls
            defaultMode: 288
            items: [{key: tls.crt, path: server.pem}, {key: tls.key, path: server.pem.key}]
---
apiVersion: v1
kind: Service
metadata: {name: recourse}
spec:
  selector: {app: recourse-proxy}
  ports: [{name: grpc, port: 50051}]
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: {name: recourse-proxy}
spec:
  maxUnavailable: 1
  selector: {matchLabels: {app: recourse-proxy}}
