{{- if .Values.keda.enabled }}
{{- $settings := .Values.settings }}
{{- $sasl := .Values.credentials.kafkaSasl }}
{{- $tls := .Values.credentials.kafkaTls }}
{{- $kafka := include "quote-streams.kafka" . | fromYaml }}
{{- $authenticated := or $sasl.existingSecret $tls.existingSecret }}
{{- if gt (int .Values.keda.minReplicas) (int .Values.keda.maxReplicas) }}
{{- fail "keda.minReplicas is above keda.maxReplicas" }}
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
        bootstrapServers: {{ quote $settings.bootstrap_servers }}
        consumerGroup: {{ quote $settings.app_id }}
        topic: {{ $settings.keyed_by_link | ternary $settings.input_topic (printf "%s.by-link" $settings.app_id) | quote }}
        lagThreshold: {{ .Values.keda.lagThreshold | default ($settings.keyed_by_link | ternary 50000 1000) | int64 | quote }}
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
    {{- range $parameter, $key := dict "username" $sasl.usernameKey "password" $sasl.passwordKey }}
    {{- if $sasl.existingSecret }}
    - {parameter: {{ $parameter }}, name: {{ quote $sasl.existingSecret }}, key: {{ quote $key }}}
    {{- end }}
    {{- end }}
    {{- range $parameter, $key := dict "ca" $tls.caKey "cert" $tls.certKey "key" $tls.privateKeyKey }}
    {{- if and $tls.existingSecret $key }}
    - {parameter: {{ $parameter }}, name: {{ quote $tls.existingSecret }}, key: {{ quote $key }}}
    {{- end }}
    {{- end }}
{{- end }}
{{- end }}
