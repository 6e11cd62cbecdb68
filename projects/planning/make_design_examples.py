#!/usr/bin/env python3
"""Writes the three examples of year-long design. Their years are synthetic, and the same each time.

Usage: make_design_examples.py ISLET
"""

import json
import math
import random
import subprocess
import sys
import tempfile
from pathlib import Path

from make_examples import HOURS, PROJECTS, Json, below, market, profile, wander, winter

SYNTHETIC = "The year of weather and load, the prices and the costs are synthetic."
HOSPITAL_DAY = [62, 60, 59, 59, 61, 68, 80, 91, 97, 100, 100, 99, 98, 99, 99, 97, 93, 86, 80, 76, 73, 69, 66, 64]
VILLAGE_DAY = [30, 27, 26, 26, 30, 44, 56, 50, 42, 40, 42, 46, 48, 44, 42, 44, 52, 72, 96, 100, 90, 70, 48, 36]
BATTERY = {"charge_efficiency": 0.95, "discharge_efficiency": 0.95, "soc_min": 0.1, "soc_max": 0.95, "soc_initial": 0.5}


def sun(rng: random.Random, latitude_deg: float) -> Json:
    cloud, haze = wander(rng, 14), wander(rng, 3)
    latitude = math.radians(latitude_deg)

    def share(t: int) -> float:
        declination = math.radians(-23.4) * winter(t + 25 * 24)
        swing = math.cos(declination) * math.cos(math.pi * (t % 24 - 11.5) / 12)
        height = math.sin(latitude) * math.sin(declination) + math.cos(latitude) * swing
        clearness = 0.2 + 0.8 * below(0.6 + cloud[t] + 0.4 * haze[t])
        return 0.86 * max(0.0, swing) * min(1.0, 3 * max(0.0, height)) * clearness

    return profile("sun", [share(t) for t in HOURS], 2)


def wind(rng: random.Random, mean_ms: float) -> Json:
    front = wander(rng, 16)
    speeds = [mean_ms * (1 + 0.15 * winter(t)) / 0.886 * math.sqrt(-math.log(1 - below(front[t]))) for t in HOURS]
    return profile("wind", speeds, 1)


def demand(rng: random.Random, day: list[int], summer: float, weekend: float) -> Json:
    """For 2025, which begins on a Wednesday."""
    mood = wander(rng, 20)
    values = [
        day[t % 24] * (1 - summer * winter(t)) * (weekend if (t // 24 + 2) % 7 > 4 else 1) * (1 + 0.04 * mood[t])
        for t in HOURS
    ]
    peak = max(values)
    return profile("load", [value / peak for value in values], 2)


def turbine(name: str, bus: str, rating_kw: float) -> Json:
    return {"id": name, "bus": bus, "kind": "wind", "rating_kw": rating_kw, "wind_speed": "wind", "cut_in_ms": 3,
            "rated_ms": 12, "cut_out_ms": 25}


def hospital() -> Json:
    rng = random.Random(1)
    return {
        "format": 1, "name": "A hospital that rides out a storm", "currency": "USD", "start": "2025-01-01",
        "description": "How much PV and storage cut the bill and carry the wards through two days without the grid? "
        + SYNTHETIC,
        "buses": [{"id": "intake", "kv": 11}, {"id": "main", "kv": 0.4}, {"id": "essential", "kv": 0.4}],
        "transformers": [{"id": "transformer", "from": "intake", "to": "main", "rating_kva": 2000, "r_percent": 0.9,
                          "x_percent": 5.5}],
        "lines": [{"id": "riser", "from": "main", "to": "essential", "r_ohm": 0.002, "x_ohm": 0.002, "rating_kva": 900}],
        "grids": [{"id": "utility", "bus": "intake", "v_pu": 1.01, "buy_price": 0.09, "sell_price": 0.04,
                   "export_limit_kw": 500, "demand_charge": 16, "fixed_charge": 450, "co2_kg_per_kwh": 0.39,
                   "rates": [{"days": "weekdays", "from_h": 8, "to_h": 21, "buy_price": 0.14},
                             {"from_month": 6, "to_month": 9, "days": "weekdays", "from_h": 14, "to_h": 19,
                              "buy_price": 0.26}]}],
        "loads": [{"id": "building", "bus": "main", "p_kw": 850, "q_kvar": 260, "profile": "load"},
                  {"id": "wards", "bus": "essential", "p_kw": 450, "q_kvar": 110, "profile": "load", "critical": True}],
        "generators": [{"id": "standby", "bus": "essential", "p_max_kw": 300, "fuel_l_per_kwh": 0.28, "fuel_price": 1.2,
                        "maintenance_cost": 0.12, "tank_l": 2600, "co2_kg_per_kwh": 0.75, "forced_outage_rate": 0.005,
                        "start_failure": 0.01, "mtbf_h": 1100}],
        "renewables": [{"id": "roof", "bus": "main", "kind": "pv", "rating_kw": 800, "profile": "sun"}],
        "batteries": [{"id": "battery", "bus": "main", "capacity_kwh": 1000, "charge_kw": 250, "discharge_kw": 250}
                      | BATTERY],
        "profiles": [demand(rng, HOSPITAL_DAY, 0.12, 0.88), sun(rng, 40)],
        "studies": [
            {"id": "design", "kind": "lifecycle_design", "hours": 8760, "years": 25, "discount_rate": 0.05,
             "grid_escalation": 0.01, "outage_start_h": 4688, "outage_hours": 48,
             "candidates": [{"element": "roof", "capital_per_kw": 1500, "om_per_kw_year": 18, "max_kw": 1500,
                             "incentive": 0.3},
                            {"element": "battery", "capital_per_kw": 450, "capital_per_kwh": 320, "life_years": 13,
                             "incentive": 0.3, "replacement_share": 0.6}]},
            {"id": "survival", "kind": "outage_survival", "hours": 8760, "outage_hours": 48},
            {"id": "tank", "kind": "sweep", "study": "survival", "figure": "survival_probability",
             "vary": [{"element": "standby", "field": "tank_l", "from": 2000, "to": 3500, "steps": 4},
                      {"element": "battery", "field": "capacity_kwh", "from": 500, "to": 2000, "steps": 3}]},
        ],
    }


def village() -> Json:
    rng = random.Random(2)
    return {
        "format": 1, "name": "Power for an off-grid village", "currency": "USD", "start": "2025-01-01",
        "description": "Which mix of PV, wind, diesel and storage serves a village with no grid most cheaply? " + SYNTHETIC,
        "buses": [{"id": "village", "kv": 0.4}],
        "loads": [{"id": "homes", "bus": "village", "p_kw": 110, "profile": "load", "interruption_cost": 1.5},
                  {"id": "clinic", "bus": "village", "p_kw": 6, "critical": True}],
        "generators": [{"id": "diesel", "bus": "village", "p_max_kw": 100, "p_min_kw": 25, "fuel_l_per_kwh": 0.25,
                        "fuel_l_per_h": 6, "fuel_price": 1.3, "maintenance_cost": 0.03, "co2_kg_per_kwh": 0.8}],
        "renewables": [{"id": "solar", "bus": "village", "kind": "pv", "rating_kw": 200, "profile": "sun"},
                       turbine("turbines", "village", 50)],
        "batteries": [{"id": "battery", "bus": "village", "capacity_kwh": 500, "charge_kw": 100, "discharge_kw": 100}
                      | BATTERY],
        "profiles": [demand(rng, VILLAGE_DAY, 0.05, 1.03), sun(rng, 14), wind(rng, 5.8)],
        "studies": [
            {"id": "design", "kind": "lifecycle_design", "hours": 8760, "network": "copper_plate", "years": 20,
             "discount_rate": 0.08, "fuel_escalation": 0.02, "renewable_share": 0.9, "max_unserved_share": 0.005,
             "candidates": [{"element": "solar", "capital_per_kw": 1300, "om_per_kw_year": 20, "life_years": 25},
                            {"element": "turbines", "capital_per_kw": 3800, "om_per_kw_year": 90},
                            {"element": "diesel", "capital_per_kw": 600, "om_per_kw_year": 20, "life_years": 10},
                            {"element": "battery", "capital_per_kw": 350, "capital_per_kwh": 420, "life_years": 12,
                             "replacement_share": 0.7}]},
            {"id": "risks", "kind": "sweep", "study": "design", "one_at_a_time": True,
             "vary": [{"element": element, "field": field, "from": 0.7, "to": 1.3, "steps": 2, "as": "factor"}
                      for element, field in (("diesel", "fuel_price"), ("battery", "capital_per_kwh"),
                                             ("design", "discount_rate"))]},
        ],
    }


def feeder() -> Json:
    rng = random.Random(3)
    project: Json = json.loads((PROJECTS / "feeder-33-bus.json").read_text(encoding="utf-8"))
    project["name"] = "Siting on a 33-bus feeder"
    project["description"] = (
        "Where should PV, wind, a generator and batteries go to hold a weak feeder's voltage all year? Impedances and "
        "peak loads are from Baran and Wu, \"Network reconfiguration in distribution systems for loss reduction and "
        "load balancing\". " + SYNTHETIC
    )
    project["profiles"] = [market(rng)[0], sun(rng, 42), wind(rng, 6.2)]
    for load in project["loads"]:
        load["profile"] = "load"
    project["grids"] = [{"id": "grid", "bus": "1", "buy_price": 0.08, "sell_price": 0.03, "demand_charge": 9,
                         "rates": [{"from_h": 7, "to_h": 23, "buy_price": 0.12},
                                   {"from_h": 17, "to_h": 21, "buy_price": 0.22}]}]
    project["generators"] = [{"id": "engine", "bus": "30", "p_max_kw": 500, "energy_cost": 0.24, "power_factor": 0.85}]
    project["renewables"] = [{"id": f"pv{bus}", "bus": bus, "kind": "pv", "rating_kw": 500, "profile": "sun"}
                             for bus in ("18", "25")] + [turbine("wind", "33", 500)]
    project["batteries"] = [{"id": f"battery{bus}", "bus": bus, "capacity_kwh": 1000, "charge_kw": 250,
                             "discharge_kw": 250} | BATTERY for bus in ("14", "32")]
    project["studies"] = [{
        "id": "design", "kind": "lifecycle_design", "hours": 8760,
        "candidates": [{"element": "engine", "capital_per_kw": 900, "om_per_kw_year": 25},
                       {"element": "wind", "capital_per_kw": 2100, "om_per_kw_year": 45, "max_kw": 2000}]
        + [{"element": f"pv{bus}", "capital_per_kw": 1100, "om_per_kw_year": 17, "max_kw": 3000} for bus in (18, 25)]
        + [{"element": f"battery{bus}", "capital_per_kw": 300, "capital_per_kwh": 300, "life_years": 15}
           for bus in (14, 32)],
    }]
    return project


def main(islet: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name, project in (("hospital", hospital()), ("village", village()), ("33-bus", feeder())):
            draft = Path(folder) / "draft.json"
            draft.write_text(json.dumps(project), encoding="utf-8")
            subprocess.run([islet, "convert", draft, PROJECTS / f"design-{name}.json"], check=True)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
