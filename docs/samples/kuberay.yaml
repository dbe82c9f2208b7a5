# A Ray job on a cluster that scales from zero. It fits KubeRay's schema, but has not been run on Kubernetes.
# Build the image from the Dockerfile beside this file: it needs ray[default] as well as skerry.
# The claim skerry-runs keeps the run folder.
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: skerry
spec:
  # To go on after a failure, run `kubectl delete rayjob skerry`, since applying it again restarts nothing.
  # Then apply it with resume= in place of hydra.run.dir=.
  entrypoint: skerry instance=uniform:1000000 stop.seconds=1800 cluster=attach cluster.cpus=24 hydra.run.dir=/runs/million
  shutdownAfterJobFinishes: true
  runtimeEnvYAML: |
    env_vars:
      RAY_JOB_STOP_WAIT_TIME_S: "30"
  rayClusterSpec:
    # That of the image. KubeRay refuses authOptions without it.
    rayVersion: "2.61.0"
    authOptions:
      mode: token
    enableInTreeAutoscaling: true
    headGroupSpec:
      # The head runs the driver, and none of the search.
      rayStartParams: {num-cpus: "0"}
      template:
        spec:
          securityContext: {fsGroup: 1000}
          containers:
            - name: head
              image: &image REGISTRY/skerry:0.3.0
              resources:
                limits: {cpu: 2, memory: 16Gi}
              volumeMounts:
                - {name: runs, mountPath: /runs}
          volumes:
            - {name: runs, persistentVolumeClaim: {claimName: skerry-runs}}
    workerGroupSpecs:
      - groupName: workers
        replicas: 0
        minReplicas: 0
        maxReplicas: 3
        rayStartParams: {}
        template:
          spec:
            containers:
              - name: worker
                image: *image
                resources:
                  limits: {cpu: 8, memory: 16Gi}
