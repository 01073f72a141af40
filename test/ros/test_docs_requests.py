"""Send the requests that the README and the manual show on `ros2` command lines."""

import re

import yaml

from support.data import OFFICE, ROOT
from support.requests import plan

TEXT = "".join(page.read_text("utf-8") for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")])
REQUESTS = re.findall(
    r'tpg_ros/(?:srv/PlanTour|action/ExecuteTour) \\\n *"(.*?)"\n', TEXT, re.DOTALL
)


def test_every_request_is_understood_at_one_of_the_shipped_sites(stage):
    stage.node("planner_node")
    refused = dict.fromkeys(REQUESTS)
    assert len(refused) >= 4
    for site in (OFFICE / "site.yaml", ROOT / "config" / "turtlebot_site.yaml"):
        assert stage.client.configure("tour_planner", site=str(site)) == []
        replies = {
            text: plan(stage.client, check_only=True, **yaml.safe_load(text)) for text in refused
        }
        refused = {text: reply.message for text, reply in replies.items() if not reply.success}
    assert refused == {}
