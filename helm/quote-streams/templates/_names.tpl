{{/* Short enough for a CronJob's suffixes and a StatefulSet's revision label. */}}
{{- define "quote-streams.name" -}}
{{- $name := contains .Chart.Name .Release.Name | ternary .Release.Name (printf "%s-%s" .Release.Name .Chart.Name) -}}
{{- if gt (len $name) 44 -}}
{{- $name = printf "%s-%s" (trunc 37 $name | trimSuffix "-") (sha256sum $name | trunc 6) -}}
{{- end -}}
{{- $name -}}
{{- end -}}

{{- define "quote-streams.releaseLabels" -}}
app.kubernetes.io/name: {{ .Chart.Name }}
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end -}}

{{/* The service's pods, and not a replay's. */}}
{{- define "quote-streams.selector" -}}
{{ include "quote-streams.releaseLabels" . }}
app.kubernetes.io/component: service
{{- end -}}

{{/* Takes (list root suffix extraLabels). */}}
{{- define "quote-streams.metadata" -}}
{{- $root := index . 0 -}}
name: {{ include "quote-streams.name" $root }}{{ index . 1 }}
namespace: {{ $root.Release.Namespace | quote }}
labels:
  {{- include "quote-streams.releaseLabels" $root | nindent 2 }}
  app.kubernetes.io/version: {{ $root.Chart.AppVersion | quote }}
  app.kubernetes.io/managed-by: {{ $root.Release.Service }}
  helm.sh/chart: {{ $root.Chart.Name }}-{{ $root.Chart.Version | replace "+" "_" }}
  {{- with index . 2 }}
  {{- toYaml . | nindent 2 }}
  {{- end }}
{{- end -}}
