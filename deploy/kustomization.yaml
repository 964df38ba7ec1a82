# Replicas behind HAProxy: `kubectl apply -k deploy`. docs/operating.md says which
# secrets to make first. PostgreSQL is yours to provide.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - kubernetes/replicas.yaml
  - kubernetes/proxy.yaml
configMapGenerator:
  - name: recourse-haproxy
    files: [haproxy/haproxy.cfg]
images:
  # Add newName: where you pushed the image.
  - name: recourse
    newTag: 0.1.0
