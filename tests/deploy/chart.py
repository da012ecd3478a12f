"""Rendering the Helm chart, and turning a rendered pod into a command that runs here."""

import subprocess
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from tests.support.tools import ROOT, require_tool

CHART = ROOT / "helm" / "quote-streams"
EVERY_OPTION = yaml.safe_load((Path(__file__).parent / "every-option.yaml").read_text())

Manifest = dict[str, Any]


def helm(*arguments: str | Path, values: Mapping[str, Any]) -> subprocess.CompletedProcess[str]:
    command = [require_tool("helm"), *arguments, "--values", "-"]
    return subprocess.run(command, input=yaml.safe_dump(values), capture_output=True, text=True)


def render(values: Mapping[str, Any], release: str = "fx") -> list[Manifest]:
    result = helm("template", release, CHART, values=values)
    assert result.returncode == 0, result.stderr
    return [manifest for manifest in yaml.safe_load_all(result.stdout) if manifest]


def only(manifests: list[Manifest], kind: str) -> Manifest:
    (manifest,) = (manifest for manifest in manifests if manifest["kind"] == kind)
    return manifest


class Pod:
    """Does the kubelet's part: mounts the volumes under `root`, and resolves the variables."""

    def __init__(
        self,
        manifests: list[Manifest],
        kind: str,
        root: Path,
        secrets: Mapping[str, Mapping[str, str]] | None = None,
    ) -> None:
        workload = only(manifests, kind)
        self.name = workload["metadata"]["name"] + "-0"
        spec = workload["spec"].get("template", workload)["spec"]
        (self.container,) = spec["containers"]
        self._root = root
        self._secrets = secrets or {}
        self._config_maps = {
            manifest["metadata"]["name"]: manifest.get("data", {})
            for manifest in manifests
            if manifest["kind"] == "ConfigMap"
        }
        volumes = {volume["name"]: volume for volume in spec["volumes"]}
        for mount in self.container["volumeMounts"]:
            self._mount(mount, self._files(volumes[mount["name"]]))
        self.args = self.container["args"]
        self.env = {variable["name"]: self._value(variable) for variable in self.container["env"]}

    def _files(self, volume: Manifest) -> Mapping[str, str]:
        if "configMap" in volume:
            return self._config_maps[volume["configMap"]["name"]]
        if "secret" in volume:
            return self._secrets[volume["secret"]["secretName"]]
        sources = volume.get("projected", {}).get("sources", [])
        return {name: text for source in sources for name, text in self._files(source).items()}

    def _mount(self, mount: Manifest, files: Mapping[str, str]) -> None:
        target = self._root / mount["mountPath"].lstrip("/")
        if "subPath" in mount:
            target, files = target.parent, {target.name: files[mount["subPath"]]}
        target.mkdir(parents=True, exist_ok=True)
        for name, text in files.items():
            (target / name).write_text(text)

    def _value(self, variable: Manifest) -> str:
        match variable:
            case {"value": value}:
                return f"{self._root}{value}" if value.startswith("/etc/") else value
            case {"valueFrom": {"secretKeyRef": {"name": name, "key": key}}}:
                return self._secrets[name][key]
            case {"valueFrom": {"fieldRef": {"fieldPath": "metadata.name"}}}:
                return self.name
        raise NotImplementedError(variable)
