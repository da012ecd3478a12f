{{/* What the service's pods and a replay's have in common. */}}

{{- define "quote-streams.podAnnotations" -}}
checksum/settings: {{ list (include "quote-streams.settings" .) .Values.dictionaries | toJson | sha256sum | quote }}
{{- with .Values.podAnnotations }}
{{ toYaml . }}
{{- end }}
{{- end -}}

{{- define "quote-streams.pod" -}}
automountServiceAccountToken: false
enableServiceLinks: false
securityContext: {{- toYaml .Values.podSecurityContext | nindent 2 }}
{{- range $field := list "serviceAccountName" "priorityClassName" "nodeSelector" "tolerations" }}
{{- with get $.Values $field }}
{{ $field }}: {{ toJson . }}
{{- end }}
{{- end }}
{{- with .Values.image.pullSecrets }}
imagePullSecrets:
  {{- range . }}
  - name: {{ quote . }}
  {{- end }}
{{- end }}
volumes:
  - name: tmp
    emptyDir: {}
  - name: settings
    configMap:
      name: {{ include "quote-streams.name" . }}
  - name: dictionaries
    projected:
      sources:
        - configMap:
            name: {{ include "quote-streams.name" . }}-dictionaries
        {{- range .Values.dictionaries.existingConfigMaps }}
        - configMap:
            name: {{ quote . }}
        {{- end }}
  {{- range $name, $tls := dict "kafka-tls" .Values.credentials.kafkaTls "registry-tls" .Values.credentials.registryTls }}
  {{- if $tls.existingSecret }}
  - name: {{ $name }}
    secret:
      secretName: {{ quote $tls.existingSecret }}
      defaultMode: 288 # 0440
  {{- end }}
  {{- end }}
{{- end -}}

{{/* Ends inside `env`, so that the caller can add variables. */}}
{{- define "quote-streams.container" -}}
{{- $credentials := .Values.credentials -}}
image: {{ printf "%s:%s" .Values.image.repository (.Values.image.tag | default .Chart.AppVersion) | quote }}
imagePullPolicy: {{ .Values.image.pullPolicy }}
securityContext: {{- toYaml .Values.securityContext | nindent 2 }}
resources: {{- toYaml .Values.resources | nindent 2 }}
volumeMounts:
  - {name: tmp, mountPath: /tmp}
  - {name: settings, mountPath: /etc/quote-streams/settings.toml, subPath: settings.toml, readOnly: true}
  - {name: dictionaries, mountPath: /etc/quote-streams/dictionaries, readOnly: true}
  {{- if $credentials.kafkaTls.existingSecret }}
  - {name: kafka-tls, mountPath: /etc/quote-streams/kafka-tls, readOnly: true}
  {{- end }}
  {{- if $credentials.registryTls.existingSecret }}
  - {name: registry-tls, mountPath: /etc/quote-streams/registry-tls, readOnly: true}
  {{- end }}
env:
  - name: QUOTE_STREAMS_CONFIG
    value: /etc/quote-streams/settings.toml
  {{- include "quote-streams.login" (list $credentials.kafkaSasl "KAFKA__SASL_") }}
  {{- include "quote-streams.login" (list $credentials.registryAuth "REGISTRY__") }}
  {{- include "quote-streams.tls" (list $credentials.kafkaTls "kafka-tls" (dict "caKey" "KAFKA__SSL_CA_LOCATION" "certKey" "KAFKA__SSL_CERTIFICATE_LOCATION" "privateKeyKey" "KAFKA__SSL_KEY_LOCATION")) }}
  {{- include "quote-streams.tls" (list $credentials.registryTls "registry-tls" (dict "caKey" "REGISTRY__CA_FILE" "certKey" "REGISTRY__CERT_FILE" "privateKeyKey" "REGISTRY__KEY_FILE")) }}
  {{- with .Values.extraEnv }}
  {{- toYaml . | nindent 2 }}
  {{- end }}
{{- end -}}

{{/* Takes (list credential variablePrefix). */}}
{{- define "quote-streams.login" -}}
{{- $login := index . 0 -}}
{{- if $login.existingSecret }}
{{- range $variable, $key := dict "USERNAME" $login.usernameKey "PASSWORD" $login.passwordKey }}
  - name: QUOTE_STREAMS_{{ index $ 1 }}{{ $variable }}
    valueFrom:
      secretKeyRef: {name: {{ quote $login.existingSecret }}, key: {{ quote $key }}}
{{- end }}
{{- end }}
{{- end -}}

{{/* Takes (list credential volume variablesByField). */}}
{{- define "quote-streams.tls" -}}
{{- $tls := index . 0 -}}
{{- range $field, $variable := index . 2 }}
{{- if and $tls.existingSecret (get $tls $field) }}
  - name: QUOTE_STREAMS_{{ $variable }}
    value: /etc/quote-streams/{{ index $ 1 }}/{{ get $tls $field }}
{{- end }}
{{- end }}
{{- end -}}
