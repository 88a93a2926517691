"""Make the calls that a page makes, through Flask's test client or to a running server."""

import json
import re
import time

import requests

CALLBACK = "/_dash-update-component"


def section_call(key, query):
    def named(part):
        return {"section": key, "part": part}

    def pattern(part):
        return json.dumps({"part": part, "section": ["MATCH"]}, separators=(",", ":"))

    return {
        "output": f"..{pattern('content')}.children...{pattern('status')}.children..",
        "outputs": [{"id": named(part), "property": "children"} for part in ("content", "status")],
        "inputs": [{"id": named("request"), "property": "data", "value": query}],
        "state": [{"id": "screen-width", "property": "data", "value": 1280}],
        "changedPropIds": [],
    }


class Caller:
    """`client` is Flask's test client, or the address of a server."""

    def __init__(self, client, **options):
        self.base, self.options = client if isinstance(client, str) else "", options
        self.client = requests.Session() if self.base else client
        self.client.trust_env = False

    def get(self, path):
        return self.client.get(self.base + path, **self.options)

    def post(self, call):
        answer = self.client.post(self.base + CALLBACK, json=call, **self.options)
        assert answer.status_code == 200, answer.text
        return json.dumps(json.loads(answer.text), ensure_ascii=False)

    def health(self):
        return json.loads(self.get("/health").text)

    def section(self, key, query):
        return self.post(section_call(key, query))

    def callback(self, trigger, value, *others):
        """The callback whose first input is `trigger`. Its other inputs, then its states, are `others` or None."""
        found = next(c for c in json.loads(self.get("/_dash-dependencies").text) if c["inputs"][0]["id"] == trigger)
        values = iter([value, *others])
        inputs, state = ([part | {"value": next(values, None)} for part in found[kind]] for kind in ("inputs", "state"))
        outputs = [
            dict(zip(("id", "property"), name.split(".", 1), strict=True))
            for name in found["output"].strip(".").split("...")
        ]
        call = {"output": found["output"], "outputs": outputs if len(outputs) > 1 else outputs[0], "inputs": inputs}
        return self.post(call | {"state": state, "changedPropIds": [f"{trigger}.{inputs[0]['property']}"]})

    def act(self, action, argument="", query=""):
        return self.callback("action", {"action": action, "argument": argument}, query)


def eventually(get, wanted, seconds=40):
    """The first thing that `get` gives whose text matches `wanted`."""
    deadline = time.monotonic() + seconds
    while not re.search(wanted, str(found := get())):
        assert time.monotonic() < deadline, f"{wanted!r} is not in {str(found)[:600]}"
        time.sleep(0.1)
    return found
