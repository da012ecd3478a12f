"""The service, started from exactly what the chart renders."""

from itertools import islice

from streams import simulator
from tests.deploy.chart import Pod, only, render
from tests.support.processes import free_port, wait_for
from tests.support.product import (
    RunningService,
    committed_values,
    http_get,
    keyed_by_sender,
    quote_streams,
    send,
)
from tests.support.registry import Registry

DICTIONARY = """<fix type="FIX" major="4" minor="4">
  <header/><trailer/><components/>
  <messages>
    <message name="Quote" msgtype="S" msgcat="app"><field name="Tier" required="N"/></message>
  </messages>
  <fields><field number="9001" name="Tier" type="STRING"/></fields>
</fix>
"""


def test_the_service_starts_and_answers_its_probes(broker, app_id, tmp_path):
    servers, port = broker.bootstrap_servers, free_port()
    raw = broker.create_topic(f"{app_id}-raw")
    send(servers, raw, keyed_by_sender(islice(simulator.simulate(1), 100)))
    with Registry(login="fx:secret") as registry:
        values = {
            "metricsHost": "127.0.0.1",
            "metricsPort": port,
            "settings": {
                "bootstrap_servers": servers,
                "app_id": app_id,
                "input_topic": raw,
                "partitions": 2,
                "kafka": {"linger.ms": 5},
                "registry": {"url": registry.url},
                "venues": {"BANK": {"dictionary": "dictionaries/bank.xml"}},
            },
            "dictionaries": {"files": {"bank.xml": DICTIONARY}},
            "credentials": {"registryAuth": {"existingSecret": "login"}},
        }
        secrets = {"login": {"username": "fx", "password": "secret"}}
        manifests = render(values)
        pod = Pod(manifests, "StatefulSet", tmp_path, secrets)
        helm_test = Pod(manifests, "Pod", tmp_path, secrets)
        with RunningService(tmp_path / "log", pod.env, pod.args, port) as service:
            service.wait_until_ready()
            wait_for(lambda: committed_values(servers, f"{app_id}.lifecycle"), "events")
            for probe in ("startupProbe", "livenessProbe", "readinessProbe"):
                path = pod.container[probe]["httpGet"]["path"]
                wait_for(lambda path=path: http_get(port, path)[0] == 200, probe)
            checkup = quote_streams(*helm_test.args, env=helm_test.env)
            assert checkup.returncode == 0 and "has all" in checkup.stdout, checkup.stdout
            assert service.stop() == 0
            assert pod.name in service.output()
    assert pod.container["ports"] == [{"name": "metrics", "containerPort": port}]
    assert only(manifests, "Pod")["metadata"]["annotations"]["helm.sh/hook"] == "test"
    assert "Tier" in str(registry.subjects[f"{app_id}.fix.Quote-value"])
