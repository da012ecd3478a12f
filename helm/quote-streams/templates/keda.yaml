{{/* KEDA runs in a namespace of its own, where a Service's bare name means nothing. */}}
{{- define "quote-streams.kedaBrokers" -}}
{{- $brokers := list -}}
{{- range .Values.settings.bootstrap_servers | nospace | splitList "," -}}
  {{- $brokers = append $brokers (regexReplaceAll "^([^.:]+)(:[0-9]+)?$" . (printf "${1}.%s.svc${2}" $.Release.Namespace)) -}}
{{- end -}}
{{- .Values.keda.bootstrapServers | default (join "," $brokers) -}}
{{- end -}}

{{/* An idle worker commits every 5 s, so KEDA sees up to 40 offsets of ticks and markers on each
partition of by-link. The least number of pods must be able to bear them all. */}}
{{- define "quote-streams.kedaThreshold" -}}
{{- $keda := .Values.keda -}}
{{- $partitions := $keda.partitions | default .Values.settings.partitions | default $keda.maxReplicas -}}
{{- $idle := divf (mul 40 $partitions) $keda.minReplicas | ceil -}}
{{- $keda.lagThreshold | default (.Values.settings.keyed_by_link | ternary 50000 (add 1000 $idle)) | int64 -}}
{{- end -}}

{{- if .Values.keda.enabled }}
{{- $settings := .Values.settings }}
{{- $sasl := .Values.credentials.kafkaSasl }}
{{- $tls := .Values.credentials.kafkaTls }}
{{- $kafka := include "quote-streams.kafka" . | fromYaml }}
{{- $authenticated := or $sasl.existingSecret $tls.existingSecret $tls.caSecret }}
{{- $ownUsername := and $sasl.existingSecret $sasl.username }}
{{- if gt (int .Values.keda.minReplicas) (int .Values.keda.maxReplicas) }}
{{- fail "keda.minReplicas is above keda.maxReplicas" }}
{{- end }}
{{- if $settings.token_provider }}
{{- fail "keda cannot log in to the brokers through settings.token_provider" }}
{{- end }}
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata: {{- include "quote-streams.metadata" (list . "" nil) | nindent 2 }}
spec:
  scaleTargetRef:
    apiVersion: apps/v1
    kind: StatefulSet
    name: {{ include "quote-streams.name" . }}
  minReplicaCount: {{ .Values.keda.minReplicas }}
  maxReplicaCount: {{ .Values.keda.maxReplicas }}
  advanced:
    horizontalPodAutoscalerConfig:
      # Each change moves partitions, whose restore adds lag: do not chase that lag.
      behavior:
        scaleUp: {stabilizationWindowSeconds: 120}
        scaleDown: {stabilizationWindowSeconds: 900}
  triggers:
    - type: kafka
      metadata:
        bootstrapServers: {{ include "quote-streams.kedaBrokers" . | quote }}
        consumerGroup: {{ quote $settings.app_id }}
        topic: {{ $settings.keyed_by_link | ternary (join "," $settings.input_topic) (printf "%s.by-link" $settings.app_id) | quote }}
        lagThreshold: {{ include "quote-streams.kedaThreshold" . | quote }}
        offsetResetPolicy: earliest
        {{- if get $kafka "security.protocol" | upper | hasSuffix "SSL" }}
        tls: enable
        {{- end }}
        {{- if $sasl.existingSecret }}
        {{- $mechanism := get $kafka "sasl.mechanism" | default (get $kafka "sasl.mechanisms") | upper }}
        {{- $names := dict "PLAIN" "plaintext" "SCRAM-SHA-256" "scram_sha256" "SCRAM-SHA-512" "scram_sha512" }}
        sasl: {{ get $names $mechanism | required "keda needs sasl.mechanism to be PLAIN, SCRAM-SHA-256 or SCRAM-SHA-512" }}
        {{- end }}
      {{- if $authenticated }}
      authenticationRef:
        name: {{ include "quote-streams.name" . }}
      {{- end }}
{{- if $authenticated }}
---
apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata: {{- include "quote-streams.metadata" (list . "" nil) | nindent 2 }}
spec:
  secretTargetRef:
    {{- if $ownUsername }}
    - {parameter: username, name: {{ include "quote-streams.name" . }}-username, key: username}
    {{- else if $sasl.existingSecret }}
    - {parameter: username, name: {{ quote $sasl.existingSecret }}, key: {{ quote $sasl.usernameKey }}}
    {{- end }}
    {{- if $sasl.existingSecret }}
    - {parameter: password, name: {{ quote $sasl.existingSecret }}, key: {{ quote $sasl.passwordKey }}}
    {{- end }}
    {{- range $parameter, $key := dict "ca" $tls.caKey "cert" $tls.certKey "key" $tls.privateKeyKey }}
    {{- $secret := eq $parameter "ca" | ternary $tls.caSecret "" | default $tls.existingSecret }}
    {{- if and $secret $key }}
    - {parameter: {{ $parameter }}, name: {{ quote $secret }}, key: {{ quote $key }}}
    {{- end }}
    {{- end }}
{{- end }}
{{- if $ownUsername }}
---
apiVersion: v1
kind: Secret
metadata: {{- include "quote-streams.metadata" (list . "-username" nil) | nindent 2 }}
stringData:
  username: {{ quote $sasl.username }}
{{- end }}
{{- end }}
