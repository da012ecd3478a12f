apiVersion: v1
kind: ConfigMap
metadata: {{- include "quote-streams.metadata" (list . "" nil) | nindent 2 }}
data:
  settings.toml: |
    {{- include "quote-streams.settings" . | trim | nindent 4 }}
---
apiVersion: v1
kind: ConfigMap
metadata: {{- include "quote-streams.metadata" (list . "-dictionaries" nil) | nindent 2 }}
{{- with .Values.dictionaries.files }}
data: {{- toYaml . | nindent 2 }}
{{- end }}
