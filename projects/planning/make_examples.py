#!/usr/bin/env python3
"""Writes the three planning examples. Their years are synthetic, and the same for the same seed.

Usage: make_examples.py ISLET [SEED]
"""

import json
import math
import random
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

PROJECTS = Path(__file__).resolve().parent.parent
HOURS = range(8760)
SITES = {"4": 5.6, "19": 3.4, "26": 7.0}  # mean wind speed at the hub, m/s
GENERATION_TYPES = [f"Microturbines {kw} kW" for kw in (1000, 1500, 2000)]
GENERATION_TYPES += [f"Turbine {kw} kW" for kw in (850, 1100, 2000)] + [f"PV {kw} kW" for kw in (750, 795, 900)]
BATTERY_TYPES = ["Advanced lead-acid", "Lithium-ion", "Lithium-titanate"]
LOAD_DAY = [46, 41, 38, 37, 39, 47, 63, 75, 74, 69, 67, 68, 69, 66, 64, 67, 76, 88, 97, 100, 94, 83, 69, 55]
PRICE_DAY = [55, 50, 48, 48, 52, 66, 95, 125, 120, 102, 92, 86, 84, 82, 86, 98, 128, 172, 190, 176, 138, 104, 80, 64]
CREDIT = (
    "The system and the equipment follow chapters 3 to 5 of Yin, \"Optimal Planning and Resilient Operation of "
    "Microgrids with Renewable Energy Sources\"; impedances and loads are from Baran and Wu, \"Network "
    "reconfiguration in distribution systems for loss reduction and load balancing\". The year of weather, load, "
    "forecasts and prices is synthetic."
)

Json = dict[str, Any]


def wander(rng: random.Random, hours: float) -> list[float]:
    """Standard normal values that forget their past over about this many hours."""
    memory = math.exp(-1 / hours)
    values = [0.0]
    for _ in HOURS[1:]:
        normal = math.sqrt(-2 * math.log(1 - rng.random())) * math.cos(2 * math.pi * rng.random())
        values.append(memory * values[-1] + math.sqrt(1 - memory**2) * normal)
    return values


def winter(hour: int) -> float:
    return math.cos(2 * math.pi * (hour / 24 - 15) / 365)


def below(normal: float) -> float:
    return min(0.5 * math.erfc(-normal / math.sqrt(2)), 0.99999)


def profile(name: str, values: list[float], decimals: int) -> Json:
    return {"id": name, "step_min": 60, "values": [round(value, decimals) for value in values]}


def weather(rng: random.Random) -> list[Json]:
    front, cloud, warmth, wind_error = wander(rng, 20), wander(rng, 14), wander(rng, 60), wander(rng, 4)
    air = [11 - 8 * winter(t) - 4 * math.cos(math.pi * (t % 24 - 3) / 12) + 3 * warmth[t] for t in HOURS]
    profiles = [profile("air", air, 0)]
    for bus, mean_ms in SITES.items():
        gust, haze = wander(rng, 5), wander(rng, 3)

        def speed(t: int, error: float) -> float:
            # Weibull with a shape of 2.
            share = below(0.93 * front[t] + 0.37 * gust[t] + error)
            return mean_ms * (1 + 0.15 * winter(t)) / 0.886 * math.sqrt(-math.log(1 - share))

        def light(t: int) -> float:
            latitude, declination = math.radians(42), math.radians(-23.4) * winter(t + 25 * 24)
            swing = math.cos(declination) * math.cos(math.pi * (t % 24 - 11.5) / 12)
            height = math.sin(latitude) * math.sin(declination) + math.cos(latitude) * swing
            clearness = 0.2 + 0.8 * below(0.5 + cloud[t] + 0.4 * haze[t])
            return 1020 * max(0.0, swing) * min(1.0, 4 * max(0.0, height)) * clearness

        profiles.append(profile(f"wind_{bus}", [speed(t, 0) for t in HOURS], 1))
        profiles.append(profile(f"wind_{bus}_forecast", [speed(t, 0.2 * wind_error[t]) for t in HOURS], 1))
        profiles.append(profile(f"sun_{bus}", [light(t) for t in HOURS], 0))
    return profiles


def market(rng: random.Random) -> list[Json]:
    mood, miss, level, strain = wander(rng, 30), wander(rng, 3), wander(rng, 48), wander(rng, 3)
    expected = [
        LOAD_DAY[t % 24] * (1 + 0.12 * winter(t)) * (0.92 if t // 24 % 7 > 4 else 1) * (1 + 0.04 * mood[t])
        for t in HOURS
    ]
    actual = [value * (1 + 0.035 * miss[t]) for t, value in enumerate(expected)]
    peak = max(actual)
    price = [0.0028 * PRICE_DAY[t % 24] * (1 + 0.1 * winter(t)) * math.exp(0.15 * level[t]) for t in HOURS]
    return [
        profile("load", [value / peak for value in actual], 3),
        profile("load_forecast", [value / peak for value in expected], 3),
        profile("day_ahead", price, 3),
        profile("shortfall", [price[t] * (1.3 + 0.7 * below(strain[t])) for t in HOURS], 3),
        profile("surplus", [price[t] * (0.1 + 0.5 * below(strain[t])) for t in HOURS], 3),
    ]


def generation_step(seed: int) -> Json:
    rng = random.Random(seed)
    project: Json = json.loads((PROJECTS / "storm-33-bus.json").read_text(encoding="utf-8"))
    del project["renewables"], project["trucks"], project["roads"], project["road_nodes"]
    project["profiles"] = market(rng) + weather(rng)
    for bus in project["buses"]:
        bus["v_min_pu"] = 0.92
    for line in project["lines"][:5]:
        line["rating_kva"] = 5000
    for load in project["loads"]:
        # The storm example has 60% of the published loads.
        load.update(p_kw=round(load["p_kw"] / 0.6), q_kvar=round(load["q_kvar"] / 0.6), profile="load",
                    forecast="load_forecast", tariff=0)
    project["grids"][0].update(buy_price="day_ahead", sell_price="day_ahead", imbalance_buy_price="shortfall",
                               imbalance_sell_price="surplus")
    project["sites"] = [
        {"id": f"site{bus}", "bus": bus, "most_units": 2, "most_kw": 2000, "wind_speed": f"wind_{bus}",
         "wind_forecast": f"wind_{bus}_forecast", "irradiance": f"sun_{bus}", "temperature": "air"}
        for bus in SITES
    ]
    project["studies"] = [{"id": "generation", "kind": "generation_plan", "hours": 8760, "discount_rate": 0,
                           "islanding_share": 0.75, "emission_price": 0.02}]
    project["studies"].append(project["studies"][0] | {"id": "thesis", "vertices": "axes", "price_bands": 1})
    project["name"] = "Plan 1: generation"
    project["description"] = "Which microturbines, wind and PV should three sites of the 33-bus feeder get? " + CREDIT
    return project


def without_unused_profiles(project: Json) -> Json:
    used = json.dumps({key: value for key, value in project.items() if key != "profiles"})
    return project | {"profiles": [each for each in project["profiles"] if f'"{each["id"]}"' in used]}


def storage_step(project: Json) -> Json:
    del project["sites"], project["equipment_types"]
    project["studies"] = [{"id": "storage", "kind": "storage_plan", "hours": 8760, "reserve_price": 0.01}]
    project["studies"].append(project["studies"][0] | {"id": "thesis", "operation": "rule"})
    project["name"] = "Plan 2: storage"
    project["description"] = "With that generation built, where does a battery pay, and how large? " + CREDIT
    for bus in project["buses"]:
        bus.update(v_min_pu=0.9, v_max_pu=1.1)
    return without_unused_profiles(project)


def restoration_step(project: Json) -> Json:
    storm = json.loads((PROJECTS / "storm-33-bus.json").read_text(encoding="utf-8"))
    del project["equipment_types"]
    for unit in project.get("renewables", []):
        unit["grid_forming"] = True
    for battery in project["batteries"]:
        battery.update(soc_initial=0.9, inverter_kva=battery["discharge_kw"])
    for each in project["profiles"]:
        each["values"] = each["values"][: 7 * 24]
    project["studies"] = [next(each for each in storm["studies"] if each["id"] == "evening") | {"id": "restoration"}]
    project["name"] = "Plan 3: restoration"
    project["description"] = "Three lines fail: what do the planned generation and battery restore? " + CREDIT
    return project


def main(islet: str, seed: int) -> None:
    def write(project: Json, name: str, types: list[str]) -> Path:
        draft = scratch / "draft.json"
        draft.write_text(json.dumps(project), encoding="utf-8")
        offers = [word for each in types for word in ("--set", f"equipment_types.add={each}")]
        subprocess.run([islet, "convert", draft, PROJECTS / name, *offers], check=True)
        return PROJECTS / name

    def applied(example: Path) -> Json:
        subprocess.run([islet, "run", example, "--study", "thesis", "--apply", scratch / "applied.json"], check=True)
        project: Json = json.loads((scratch / "applied.json").read_text(encoding="utf-8"))
        return project

    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        first = write(generation_step(seed), "plan-1-generation.json", GENERATION_TYPES)
        second = write(storage_step(applied(first)), "plan-2-storage.json", BATTERY_TYPES)
        write(restoration_step(applied(second)), "plan-3-restoration.json", [])


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(sys.argv[1], int(sys.argv[2]) if len(sys.argv) == 3 else 1)
