# Two shards of two replicas on three NATS servers. An example, which has not
# been run on a cluster. Push the image to your registry, name it below, and
# first create the token:
#   kubectl create secret generic vane --from-literal=token="$(openssl rand -hex 16)"
# Clients use VANE_SERVER=vane:50051, and find every shard behind that name.
# For the console, run `kubectl port-forward service/vane-gateway 8080`.
apiVersion: v1
kind: ConfigMap
metadata:
  name: nats
data:
  nats.conf: |
    server_name: $POD_NAME
    http: 8222
    jetstream {
      store_dir: /data
      # Three quarters of the volume claim. At this limit NATS only refuses writes,
      # but after a full disk it needs a restart.
      max_file_store: 15GB
      # Otherwise NATS answers before it syncs, and a power cut can lose writes.
      sync_interval: always
    }
    cluster {
      name: vane
      listen: 0.0.0.0:6222
      no_advertise: true
      routes: [nats://nats-0.nats:6222, nats://nats-1.nats:6222, nats://nats-2.nats:6222]
    }
---
apiVersion: v1
kind: Service
metadata:
  name: nats
spec:
  clusterIP: None
  # The servers must find each other before they can be ready.
  publishNotReadyAddresses: true
  selector: {app: nats}
  ports:
    - {name: client, port: 4222}
    - {name: cluster, port: 6222}
---
# NATS has no password here, so only Vane and NATS itself may reach it.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: nats
spec:
  podSelector:
    matchLabels: {app: nats}
  ingress:
    - from:
        - podSelector:
            matchExpressions: [{key: app, operator: In, values: [vane, nats]}]
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: nats
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: nats}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: nats
spec:
  serviceName: nats
  replicas: 3
  podManagementPolicy: Parallel
  selector:
    matchLabels: {app: nats}
  template:
    metadata:
      labels: {app: nats}
    spec:
      securityContext: {runAsNonRoot: true, runAsUser: 10001, fsGroup: 10001}
      affinity:
        podAntiAffinity:
          requiredDuringSchedulingIgnoredDuringExecution:
            - topologyKey: kubernetes.io/hostname
              labelSelector:
                matchLabels: {app: nats}
      containers:
        - name: nats
          image: nats:2.14-alpine
          command: [nats-server, --config=/etc/nats/nats.conf]
          env:
            - name: POD_NAME
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
          readinessProbe:
            httpGet: {port: 8222, path: /healthz}
          volumeMounts:
            - {name: config, mountPath: /etc/nats}
            - {name: data, mountPath: /data}
      volumes:
        - name: config
          configMap: {name: nats}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 20Gi}
---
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
---
# A Deployment for each shard, since a replica keeps nothing on its own disk.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: vane-0
spec:
  replicas: 2
  selector:
    matchLabels: {app: vane, shard: "0"}
  template:
    metadata:
      labels: {app: vane, shard: "0"}
    spec:
      # Kubernetes would otherwise set VANE_* variables of its own.
      enableServiceLinks: false
      securityContext: {runAsNonRoot: true}
      containers:
        - name: vane
          image: vane
          args:
            - --shard=0/2
            - --journal=nats://nats-0.nats:4222,nats://nats-1.nats:4222,nats://nats-2.nats:4222
            - --purge-delay=10
            - --metrics-listen=0.0.0.0:9464
            - --log-json
          env:
            - name: VANE_TOKEN
              valueFrom:
                secretKeyRef: {name: vane, key: token}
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
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: vane-1
spec:
  replicas: 2
  selector:
    matchLabels: {app: vane, shard: "1"}
  template:
    metadata:
      labels: {app: vane, shard: "1"}
    spec:
      # Kubernetes would otherwise set VANE_* variables of its own.
      enableServiceLinks: false
      securityContext: {runAsNonRoot: true}
      containers:
        - name: vane
          image: vane
          args:
            - --shard=1/2
            - --journal=nats://nats-0.nats:4222,nats://nats-1.nats:4222,nats://nats-2.nats:4222
            - --purge-delay=10
            - --metrics-listen=0.0.0.0:9464
            - --log-json
          env:
            - name: VANE_TOKEN
              valueFrom:
                secretKeyRef: {name: vane, key: token}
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
---
apiVersion: v1
kind: Service
metadata:
  name: vane-gateway
spec:
  selector: {app: vane-gateway}
  ports:
    - {name: http, port: 8080}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: vane-gateway
spec:
  replicas: 2
  selector:
    matchLabels: {app: vane-gateway}
  template:
    metadata:
      labels: {app: vane-gateway}
    spec:
      # Kubernetes would otherwise set VANE_* variables of its own.
      enableServiceLinks: false
      securityContext: {runAsNonRoot: true}
      containers:
        # It has no token of its own, and passes on each caller's.
        - name: gateway
          image: vane
          command: [vane, --server=vane:50051, gateway]
          env:
            # The names by which callers reach it. Add that of an Ingress.
            - {name: VANE_ALLOW_HOST, value: "vane-gateway,vane-gateway.default.svc.cluster.local"}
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
