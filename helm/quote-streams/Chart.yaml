apiVersion: v2
name: quote-streams
description: FIX quote traffic on Kafka, decoded to Avro and joined into lifecycle events, exactly once
type: application
version: 0.1.0
appVersion: "0.1.0"
kubeVersion: ">=1.27.0-0"
keywords: [fix, kafka, rfq, quotes]
