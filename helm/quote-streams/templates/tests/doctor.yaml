apiVersion: v1
kind: Pod
metadata:
  {{- $labels := merge (dict "app.kubernetes.io/component" "doctor") .Values.podLabels }}
  {{- include "quote-streams.metadata" (list . "-doctor" $labels) | nindent 2 }}
  annotations:
    helm.sh/hook: test
    helm.sh/hook-delete-policy: before-hook-creation
    {{- include "quote-streams.podAnnotations" . | nindent 4 }}
spec:
  restartPolicy: Never
  {{- include "quote-streams.pod" . | nindent 2 }}
  containers:
    - name: doctor
      args: [doctor]
      {{- include "quote-streams.container" . | nindent 6 }}
