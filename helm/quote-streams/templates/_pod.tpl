{{/* What the service's pods, a replay's and the test's have in common. */}}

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
  {{- range $name, $secret := include "quote-streams.tlsSecrets" . | fromYaml }}
  - name: {{ $name }}
    secret:
      secretName: {{ quote $secret }}
      defaultMode: 288 # 0440
  {{- end }}
  {{- with .Values.extraVolumes }}
  {{- toYaml . | nindent 2 }}
  {{- end }}
{{- end -}}

{{/* The Secrets that are mounted, by the name of their volume, as YAML. */}}
{{- define "quote-streams.tlsSecrets" -}}
{{- range $name, $tls := dict "kafka" .Values.credentials.kafkaTls "registry" .Values.credentials.registryTls }}
{{- with $tls.existingSecret }}
{{ $name }}-tls: {{ quote . }}
{{- end }}
{{- with $tls.caSecret }}
{{ $name }}-ca: {{ quote . }}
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
  {{- range $name, $_ := include "quote-streams.tlsSecrets" . | fromYaml }}
  - {name: {{ $name }}, mountPath: /etc/quote-streams/{{ $name }}, readOnly: true}
  {{- end }}
  {{- with .Values.extraVolumeMounts }}
  {{- toYaml . | nindent 2 }}
  {{- end }}
env:
  - name: QUOTE_STREAMS_CONFIG
    value: /etc/quote-streams/settings.toml
  {{- include "quote-streams.login" (list $credentials.kafkaSasl "KAFKA__SASL_") }}
  {{- include "quote-streams.login" (list $credentials.registryAuth "REGISTRY__") }}
  {{- include "quote-streams.tls" (list $credentials.kafkaTls "kafka" (dict "caKey" "KAFKA__SSL_CA_LOCATION" "certKey" "KAFKA__SSL_CERTIFICATE_LOCATION" "privateKeyKey" "KAFKA__SSL_KEY_LOCATION")) }}
  {{- include "quote-streams.tls" (list $credentials.registryTls "registry" (dict "caKey" "REGISTRY__CA_FILE" "certKey" "REGISTRY__CERT_FILE" "privateKeyKey" "REGISTRY__KEY_FILE")) }}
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
    {{- if and $login.username (eq $variable "USERNAME") }}
    value: {{ quote $login.username }}
    {{- else }}
    valueFrom:
      secretKeyRef: {name: {{ quote $login.existingSecret }}, key: {{ quote $key }}}
    {{- end }}
{{- end }}
{{- end }}
{{- end -}}

{{/* Takes (list credential volumePrefix variablesByField). */}}
{{- define "quote-streams.tls" -}}
{{- $tls := index . 0 -}}
{{- range $field, $variable := index . 2 }}
{{- $apart := and $tls.caSecret (eq $field "caKey") | empty | not }}
{{- if and (or $apart $tls.existingSecret) (get $tls $field) }}
  - name: QUOTE_STREAMS_{{ $variable }}
    value: /etc/quote-streams/{{ index $ 1 }}-{{ ternary "ca" "tls" $apart }}/{{ get $tls $field }}
{{- end }}
{{- end }}
{{- end -}}
