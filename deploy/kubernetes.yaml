# A campaign in eight shards. Set the image, the seed and the claim of a volume that all pods can
# write. `completions` and the number after `auto/` must be equal. Afterwards, on that volume:
#   sszdiff merge --out /data/merged /data/shard-*
# To test a client, start the script with `sszdiff setup NAME-OR-MANIFEST`, and add `--codecs NAME`.
apiVersion: batch/v1
kind: Job
metadata:
  name: sszdiff
spec:
  completionMode: Indexed
  completions: 8
  parallelism: 8
  backoffLimit: 100
  podFailurePolicy:
    rules:
      - action: Ignore
        onPodConditions:
          - type: DisruptionTarget
            status: "True"
  template:
    spec:
      restartPolicy: Never
      containers:
        - name: sszdiff
          image: your-registry/sszdiff
          command: [sh, -c]
          # Status 1 is a finding, which is no reason to run the shard again. A pod that is told
          # to stop saves its state and fails, so that another resumes it.
          args:
            - |
              sszdiff run --seed 1 --duration 24h --workers 4 --resume --shard auto/8 \
                --report-dir "/data/shard-$JOB_COMPLETION_INDEX" --metrics 0.0.0.0:9464 &
              trap 'kill $!; wait $!; exit 143' TERM
              wait $! || [ $? -eq 1 ]
          ports:
            - name: metrics
              containerPort: 9464
          resources:
            requests:
              cpu: "4"
              memory: 1Gi
            limits:
              memory: 4Gi
          volumeMounts:
            - name: data
              mountPath: /data
      volumes:
        - name: data
          persistentVolumeClaim:
            claimName: sszdiff
