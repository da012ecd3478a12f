{{/* Helm reads every number as a float, and would write 5 as 5.0. Changes the map in place. */}}
{{- define "quote-streams.restoreIntegers" -}}
{{- range $key, $value := . -}}
  {{- if kindIs "map" $value -}}
    {{- include "quote-streams.restoreIntegers" $value -}}
  {{- else if and (kindIs "float64" $value) (eq $value (floor $value)) -}}
    {{- $_ := set $ $key (int64 $value) -}}
  {{- end -}}
{{- end -}}
{{- end -}}

{{/* The [kafka] table as YAML: the user's, over what the credentials imply. */}}
{{- define "quote-streams.kafka" -}}
{{- $given := deepCopy (.Values.settings.kafka | default dict) -}}
{{- $implied := dict -}}
{{- if or .Values.credentials.kafkaTls.existingSecret .Values.credentials.kafkaTls.caSecret -}}
  {{- $_ := set $implied "security.protocol" "SSL" -}}
{{- end -}}
{{- if .Values.credentials.kafkaSasl.existingSecret -}}
  {{- $_ := set $implied "security.protocol" "SASL_SSL" -}}
  {{- if not (hasKey $given "sasl.mechanisms") -}}
    {{- $_ := set $implied "sasl.mechanism" "SCRAM-SHA-512" -}}
  {{- end -}}
{{- end -}}
{{- if .Values.settings.token_provider -}}
  {{- $_ := set $implied "security.protocol" "SASL_SSL" -}}
{{- end -}}
{{- merge $given $implied | toYaml -}}
{{- end -}}

{{- define "quote-streams.settings" -}}
{{- $settings := deepCopy .Values.settings -}}
{{- $_ := set $settings "kafka" (include "quote-streams.kafka" . | fromYaml) -}}
{{- include "quote-streams.restoreIntegers" $settings -}}
{{- toToml $settings -}}
{{- end -}}
