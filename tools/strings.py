"""Build the translations, icons.json and services.yaml from the fragments in strings/.

Home Assistant wants one file a language; people want both languages and the icon side by
side, in one file a feature. strings/README.md describes the fragments.
"""

import json
import re
from pathlib import Path
from typing import Any

import yaml

ROOT = Path(__file__).parent.parent
PACKAGE = ROOT / "custom_components" / "h2_microgrid"
LANGUAGES = ("en", "de")
_SEPARATOR = "||"
_ACTION_KEYS = ("target", "selector", "required", "default", "example", "context")

type Tree = dict[str, Any]


class _Loader(yaml.SafeLoader):
    """Leaves `on`, `off`, `yes` and `no` as text: they are entity states here."""


_BOOL = "tag:yaml.org,2002:bool"
_Loader.yaml_implicit_resolvers = {
    first: [(tag, re.compile("^(true|false)$") if tag == _BOOL else rule) for tag, rule in rules]
    for first, rules in yaml.SafeLoader.yaml_implicit_resolvers.items()
}


def _merge(into: Tree, tree: Tree, where: str) -> None:
    for key, value in tree.items():
        if isinstance(value, dict):
            _merge(into.setdefault(str(key), {}), value, f"{where}.{key}")
        elif into.setdefault(str(key), value) != value:
            raise ValueError(f"{where}.{key} is already {into[str(key)]!r} in another fragment")


def _expand(tree: Tree, snippets: Tree) -> Tree:
    """Replace `use: [names]` by those snippets; the tree's own keys win."""
    expanded: Tree = {}
    for name in tree.get("use", ()):
        expanded |= _expand(snippets[name], snippets)
    for key, value in tree.items():
        if key != "use":
            expanded[key] = _expand(value, snippets) if isinstance(value, dict) else value
    return expanded


def _split_forms(tree: Tree) -> None:
    """Turn each `form` into Home Assistant's `data` and `data_description`."""
    if fields := tree.pop("form", None):
        tree["data"] = {key: field["name"] for key, field in fields.items()}
        tree["data_description"] = {key: field["help"] for key, field in fields.items()}
    for value in tree.values():
        if isinstance(value, dict):
            _split_forms(value)


def _take_icons(tree: Tree) -> Tree:
    icons: Tree = {}
    for platform, entities in tree.get("entity", {}).items():
        for key, entity in entities.items():
            if icon := entity.pop("icon", None):
                icon = icon if isinstance(icon, dict) else {"default": icon}
                icons.setdefault("entity", {}).setdefault(platform, {})[key] = icon
    for section in ("services", "triggers", "conditions"):
        for key, item in tree.get(section, {}).items():
            icons.setdefault(section, {})[key] = {section[:-1]: item.pop("icon")}
    return icons


def _take_schema(item: Tree) -> Tree:
    """Take out of an action, trigger or condition all that is not text."""
    schema = {key: item.pop(key) for key in _ACTION_KEYS if key in item}
    if "fields" in item:
        schema["fields"] = {key: _take_schema(field) for key, field in item["fields"].items()}
    return schema


def _translate(tree: Tree, language: str, where: str = "") -> Tree:
    translated: Tree = {}
    for key, value in tree.items():
        if isinstance(value, dict):
            translated[key] = _translate(value, language, f"{where}.{key}")
            continue
        texts = [text.strip() for text in str(value).split(_SEPARATOR)]
        if len(texts) != len(LANGUAGES) or not all(texts):
            raise ValueError(f"{where}.{key} must read 'English || Deutsch', not {value!r}")
        if len({frozenset(re.findall(r"{\w+}", text)) for text in texts}) > 1:
            raise ValueError(f"{where}.{key} has other placeholders in German than in English")
        translated[key] = texts[LANGUAGES.index(language)]
    return translated


def _json(tree: Tree) -> str:
    return json.dumps(tree, indent=2, ensure_ascii=False) + "\n"


def build() -> dict[Path, str]:
    """The content of each generated file."""
    merged: Tree = {}
    for path in sorted((ROOT / "strings").rglob("*.yaml")):
        _merge(merged, yaml.load(path.read_text(encoding="utf-8"), _Loader), path.stem)
    snippets = merged.pop("snippets", {})
    tree = _expand(merged, snippets)
    _split_forms(tree)

    files = {PACKAGE / "icons.json": _json(_take_icons(tree))}
    for section in ("services", "triggers", "conditions"):
        if section in tree:
            schemas = {key: _take_schema(item) or None for key, item in tree[section].items()}
            files[PACKAGE / f"{section}.yaml"] = "# Built by scripts/strings.\n" + yaml.safe_dump(
                schemas, sort_keys=False, allow_unicode=True
            )
    for language in LANGUAGES:
        files[PACKAGE / "translations" / f"{language}.json"] = _json(_translate(tree, language))
    return files


if __name__ == "__main__":
    for target, content in build().items():
        target.parent.mkdir(exist_ok=True)
        target.write_text(content, encoding="utf-8")
