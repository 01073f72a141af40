"""Say what would go wrong at a site, before a robot finds out."""

from tpg_ros.checking.finding import Finding, warnings_as_findings
from tpg_ros.checking.site_check import check_site

__all__ = ["Finding", "check_site", "warnings_as_findings"]
