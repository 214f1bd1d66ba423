# An example, which has not been run on a cluster. Push the image to your
# registry, name it below, and first create the token:
#   kubectl create secret generic vane --from-literal=token="$(openssl rand -hex 16)"
# For the console, run `kubectl port-forward service/vane 8080`.
apiVersion: v1
kind: Service
metadata:
  name: vane
spec:
  clusterIP: None
  selector: {app: vane}
  ports:
    - {name: grpc, port: 50051}
    - {name: metrics, port: 9464}
    - {name: http, port: 8080}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: vane
spec:
  serviceName: vane
  # More would be separate graphs. For replicas, see docs/cluster.md.
  replicas: 1
  selector:
    matchLabels: {app: vane}
  template:
    metadata:
      labels: {app: vane}
    spec:
      # Kubernetes would otherwise set VANE_* variables of its own.
      enableServiceLinks: false
      securityContext: {runAsNonRoot: true, fsGroup: 10001}
      containers:
        - name: vane
          image: vane
          args: [--metrics-listen=0.0.0.0:9464, --log-json]
          env:
            - name: VANE_TOKEN
              valueFrom:
                secretKeyRef: {name: vane, key: token}
          ports:
            - {name: grpc, containerPort: 50051}
            - {name: metrics, containerPort: 9464}
          # These probes do not speak TLS. With it, run the image's HEALTHCHECK
          # command as an exec probe.
          readinessProbe:
            grpc: {port: 50051}
            periodSeconds: 5
          livenessProbe:
            grpc: {port: 50051, service: liveness}
            timeoutSeconds: 10
          resources:
            requests: {cpu: "1", memory: 2Gi}
            limits: {memory: 2Gi}
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
        # It has no token of its own, and passes on each caller's.
        - name: gateway
          image: vane
          command: [vane, --server=127.0.0.1:50051, gateway]
          env:
            # The names by which callers reach it. Add that of an Ingress.
            - {name: VANE_ALLOW_HOST, value: "vane,vane.default.svc.cluster.local"}
          ports:
            - {name: http, containerPort: 8080}
          readinessProbe: &gateway-runs
            httpGet: {port: 8080, path: "/health?gateway_only=true"}
          livenessProbe: *gateway-runs
          resources:
            requests: {cpu: 100m, memory: 256Mi}
            limits: {memory: 1Gi}
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 10Gi}
