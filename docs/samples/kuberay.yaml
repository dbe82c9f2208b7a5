# Untested: no Kubernetes cluster was at hand. IMAGE is your own, with skerry installed.
# The secret skerry-token holds the key `token`, and the claim skerry-runs keeps the run folder.
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: skerry
spec:
  entrypoint: skerry instance=uniform:1000000 stop.seconds=600 cluster=attach hydra.run.dir=/runs/million
  submissionMode: SidecarMode
  shutdownAfterJobFinishes: true
  rayClusterSpec:
    headGroupSpec:
      template:
        spec:
          containers:
            - name: head
              image: IMAGE
              env: &environment
                - {name: RAY_USAGE_STATS_ENABLED, value: "0"}
                - {name: RAY_AUTH_MODE, value: token}
                - {name: RAY_AUTH_TOKEN, valueFrom: {secretKeyRef: {name: skerry-token, key: token}}}
              resources: &resources {limits: {cpu: 8, memory: 16Gi}}
              volumeMounts: [{name: runs, mountPath: /runs}]
          volumes: [{name: runs, persistentVolumeClaim: {claimName: skerry-runs}}]
    workerGroupSpecs:
      - groupName: workers
        replicas: 3
        template:
          spec:
            containers: [{name: worker, image: IMAGE, env: *environment, resources: *resources}]
