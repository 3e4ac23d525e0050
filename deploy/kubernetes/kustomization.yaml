# First: subfloor credentials deploy/kubernetes/credentials --hosts subfloor
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [coordinator.yaml, workers.yaml]
images:
  # Where your cluster finds the image that `./dev image` built.
  - {name: subfloor, newName: subfloor, newTag: latest}
secretGenerator:
  - name: subfloor-coordinator
    files:
      - credentials/coordinator/cert.pem
      - credentials/coordinator/key.pem
      - credentials/coordinator/client.token
      - credentials/coordinator/worker.token
      - credentials/coordinator/monitor.token
  - name: subfloor-worker
    files: [credentials/worker/ca.pem, credentials/worker/token]
