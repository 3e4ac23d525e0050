apiVersion: apps/v1
kind: Deployment
metadata: {name: subfloor-worker}
spec:
  selector:
    matchLabels: {app: subfloor-worker}
  template:
    metadata:
      labels: {app: subfloor-worker}
    spec:
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 65534
        seccompProfile: {type: RuntimeDefault}
      terminationGracePeriodSeconds: 30
      containers:
        - name: worker
          image: subfloor
          args: [worker, --server=subfloor:7410, --credentials=/credentials, --drain=20s]
          # A worker runs a thread for each CPU of its limit.
          resources:
            requests: {cpu: "4", memory: 2Gi}
            limits: {cpu: "4", memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: credentials, mountPath: /credentials, readOnly: true}
      volumes:
        - name: credentials
          secret: {secretName: subfloor-worker}
---
# A worker is either flat out or idle, so its CPU shows whether tasks are waiting.
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata: {name: subfloor-worker}
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: subfloor-worker}
  minReplicas: 1
  maxReplicas: 50
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 60}
