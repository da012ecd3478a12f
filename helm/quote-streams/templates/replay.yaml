{{- define "quote-streams.replayJob" -}}
backoffLimit: {{ .Values.replay.backoffLimit }}
template:
  metadata:
    labels:
      {{- include "quote-streams.releaseLabels" . | nindent 6 }}
      app.kubernetes.io/component: replay
      {{- with .Values.podLabels }}
      {{- toYaml . | nindent 6 }}
      {{- end }}
    annotations: {{- include "quote-streams.podAnnotations" . | nindent 6 }}
  spec:
    restartPolicy: Never
    {{- include "quote-streams.pod" . | nindent 4 }}
    containers:
      - name: replay
        {{- with .Values.replay }}
        {{- $output := empty .outputAppId | ternary (list "--verify") (list "--output-app-id" .outputAppId) }}
        args: {{ concat (list "replay" "--from" .from "--to" .to) $output .extraArgs | toJson }}
        {{- end }}
        {{- include "quote-streams.container" . | nindent 8 }}
{{- end -}}

{{- if .Values.replay.enabled }}
{{- if eq .Values.replay.outputAppId .Values.settings.app_id }}
{{- fail "replay.outputAppId must differ from settings.app_id: a replay never writes to the live topics" }}
{{- end }}
{{- $job := include "quote-streams.replayJob" . }}
apiVersion: batch/v1
{{- if .Values.replay.schedule }}
kind: CronJob
metadata: {{- include "quote-streams.metadata" (list . "-replay" nil) | nindent 2 }}
spec:
  schedule: {{ quote .Values.replay.schedule }}
  timeZone: {{ quote .Values.replay.timeZone }}
  concurrencyPolicy: Forbid
  jobTemplate:
    spec: {{- $job | nindent 6 }}
{{- else }}
kind: Job
# A Job cannot be changed, so a different one gets a different name.
metadata: {{- include "quote-streams.metadata" (list . (printf "-replay-%s" (sha256sum $job | trunc 8)) nil) | nindent 2 }}
spec: {{- $job | nindent 2 }}
{{- end }}
{{- end }}
