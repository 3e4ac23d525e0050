apiVersion: v1
kind: Service
metadata: {name: subfloor}
spec:
  selector: {app: subfloor-coordinator}
  ports:
    - {name: grpc, port: 7410}
    - {name: web, port: 7411}
---
apiVersion: apps/v1
kind: StatefulSet
metadata: {name: subfloor-coordinator}
spec:
  serviceName: subfloor
  replicas: 1 # A store has one owner.
  selector:
    matchLabels: {app: subfloor-coordinator}
  template:
    metadata:
      labels: {app: subfloor-coordinator}
    spec:
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 65534
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: coordinator
          image: subfloor
          args: [serve, --listen=0.0.0.0:7410, --store=/data, --credentials=/credentials]
          ports:
            - {name: grpc, containerPort: 7410}
            - {name: web, containerPort: 7411}
          # Kubernetes's gRPC probes do not speak TLS.
          startupProbe:
            httpGet: {path: /healthz, port: web, scheme: HTTPS}
            failureThreshold: 60
          readinessProbe:
            httpGet: {path: /healthz, port: web, scheme: HTTPS}
          livenessProbe:
            httpGet: {path: /healthz, port: web, scheme: HTTPS}
            timeoutSeconds: 5
            failureThreshold: 6
          resources:
            requests: {cpu: 500m, memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: store, mountPath: /data}
            - {name: credentials, mountPath: /credentials, readOnly: true}
      volumes:
        - name: credentials
          secret: {secretName: subfloor-coordinator}
  volumeClaimTemplates:
    - apiVersion: v1
      kind: PersistentVolumeClaim
      metadata: {name: store}
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 20Gi}
