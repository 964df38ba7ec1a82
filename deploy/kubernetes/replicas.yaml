apiVersion: apps/v1
kind: Deployment
metadata: {name: recourse-replica}
spec:
  selector: {matchLabels: {app: recourse-replica}}
  strategy: {rollingUpdate: {maxUnavailable: 0, maxSurge: 1}}
  # Time for the proxies to find a new replica before an old one goes.
  minReadySeconds: 10
  template:
    metadata:
      labels: {app: recourse-replica}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9464"}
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
          labelSelector: {matchLabels: {app: recourse-replica}}
      containers:
        - name: recourse
          image: recourse
          env:
            - name: RECOURSE_STORE
              valueFrom: {secretKeyRef: {name: recourse-store, key: url}}
            - {name: RECOURSE_TOKENS, value: /etc/recourse/tokens.txt}
            - {name: RECOURSE_METRICS_LISTEN, value: "0.0.0.0:9464"}
            # These three go with the resources: see docs/runbook.md.
            - {name: RECOURSE_SOLVER_THREADS, value: "2"}
            - {name: RECOURSE_CACHE_SIZE, value: 1GiB}
            - {name: RECOURSE_SOLVE_MEMORY, value: 256MiB}
          ports:
            - {name: grpc, containerPort: 50051}
            - {name: metrics, containerPort: 9464}
          resources:
            requests: {cpu: "2", memory: 4Gi}
            limits: {memory: 4Gi}
          startupProbe:
            httpGet: {path: /healthz, port: metrics}
            periodSeconds: 2
            failureThreshold: 30
          livenessProbe:
            httpGet: {path: /healthz, port: metrics}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: metrics}
            periodSeconds: 2
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tokens, mountPath: /etc/recourse, readOnly: true}
      volumes:
        - name: tokens
          secret: {secretName: recourse-tokens, defaultMode: 288}
---
# Its DNS name gives the proxies the address of each ready replica.
apiVersion: v1
kind: Service
metadata: {name: recourse-replicas}
spec:
  clusterIP: None
  selector: {app: recourse-replica}
  ports:
    - {name: grpc, port: 50051}
    - {name: metrics, port: 9464}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: {name: recourse-replica}
spec:
  maxUnavailable: 1
  selector: {matchLabels: {app: recourse-replica}}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata: {name: recourse-replica}
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: recourse-replica}
  minReplicas: 3
  maxReplicas: 16
  metrics:
    - type: Resource
      resource: {name: cpu, target: {type: Utilization, averageUtilization: 60}}
  # A replica's tables go with it, and must be solved again.
  behavior:
    scaleDown:
      stabilizationWindowSeconds: 900
      policies: [{type: Pods, value: 1, periodSeconds: 300}]
---
# TLS ends at the proxies, so only they may call a replica.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: {name: recourse-replica}
spec:
  podSelector: {matchLabels: {app: recourse-replica}}
  ingress:
    - from: [{podSelector: {matchLabels: {app: recourse-proxy}}}]
    - ports: [{port: 9464}]
