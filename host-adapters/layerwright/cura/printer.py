"""Cura's settings as the engine's params."""

from __future__ import annotations

from typing import Any, Callable, NamedTuple, Sequence

#: Gives a setting's value by its key, or None.
Lookup = Callable[[str], Any]

#: The outline in fdmprinter.def.json, which a printer inherits when nobody has measured its head.
_UNMEASURED_HEAD = {(-20, 10), (10, 10), (10, -10), (-20, -10)}
#: In mm. Cura does not know a nozzle's width; this encloses an E3D V6 or MK8 nozzle below its hexagon.
_NOZZLE_RADIUS = 3
#: In mm. Cura does not say which way the gantry runs, so it is taken to cover the bed.
_ACROSS = 2000

_WIDTHS = ("line_width", "wall_line_width_0", "infill_line_width", "skin_line_width", "support_line_width")
#: Cura 5 widens a wall line to fill a gap.
_WIDENING = 1.5


class Printer(NamedTuple):
    #: Of the extruder that prints, which also answers for the machine.
    setting: Lookup
    #: Where the other nozzles are, seen from that one.
    other_nozzles: Sequence[tuple[float, float]] = ()


def no_overrides(_key: str) -> None:
    """Stands in for the script's settings when the script is not in use."""


def head(printer: Printer, option: Lookup) -> tuple[dict[str, Any], list[str]]:
    """The `head` param, and what the user should know about it."""
    choice = option("head") or "printer"
    notes: list[str] = []
    if choice == "custom":
        low = [-option("head_left"), -option("head_front")]
        high = [option("head_right"), option("head_back")]
        tiers = [_tier(option("head_above"), low, high), _square(option("head_gantry"), _ACROSS)]
    elif choice == "printer":
        tiers, notes = _tiers_of(printer)
    else:
        tiers = []
    # An idle nozzle hangs as low as the one that prints. Either side is kept free, as Cura's offsets vary in sign.
    reach = [_NOZZLE_RADIUS + max([0.0, *(abs(offset[axis]) for offset in printer.other_nozzles)]) for axis in (0, 1)]
    tiers.insert(0, _tier(0, [-reach[0], -reach[1]], reach))
    return {"tiers": tiers, **({} if choice in ("custom", "printer") else {"preset": choice})}, notes


def _tiers_of(printer: Printer) -> tuple[list[dict[str, Any]], list[str]]:
    nozzle = printer.setting("machine_nozzle_head_distance") or 0
    outline = printer.setting("machine_head_with_fans_polygon") or []
    gantry = printer.setting("gantry_height") or 0
    is_measured = outline and {tuple(corner) for corner in outline} != _UNMEASURED_HEAD
    if not is_measured or not 0 < gantry < printer.setting("machine_height"):
        note = (
            f"Cura does not know this printer's head, so no part gets more than {nozzle:g} mm ahead. "
            "Choose or measure the head in the script's settings."
        )
        return [_square(nozzle, _ACROSS)], [note]
    # The outline is about the first nozzle. Definitions disagree on which way its Y points, so both are kept free.
    aside = max([0.0, *(max(map(abs, offset)) for offset in printer.other_nozzles)])
    depth = max(abs(y) for _, y in outline) + aside
    left, right = min(x for x, _ in outline) - aside, max(x for x, _ in outline) + aside
    return [_tier(nozzle, [left, -depth], [right, depth]), _square(gantry, _ACROSS)], []


def _tier(above: float, low: list[float], high: list[float]) -> dict[str, Any]:
    return {"above": above, "min": low, "max": high}


def _square(above: float, half: float) -> dict[str, Any]:
    return _tier(above, [-half, -half], [half, half])


def _speed(value: float) -> float:
    """Profiles hold 0 for "none" and the speed of light for "no limit"."""
    return min(max(value, 0.1), 5000)


def _z_speed(setting: Lookup) -> float:
    return _speed(min(setting("speed_z_hop"), setting("machine_max_feedrate_z") or float("inf")))


def _shared_params(printer: Printer, option: Lookup) -> dict[str, Any]:
    cooling = option("min_layer_time") if option("own_cooling") else printer.setting("cool_min_layer_time")
    cap = {"maxBandHeight": option("max_band_height")} if option("cap_bands") else {}
    return {"head": head(printer, option)[0], "minLayerTime": cooling, **cap}


def reorder_params(printer: Printer, option: Lookup) -> dict[str, Any]:
    """All params of `multipart.reorder` but the G-code."""
    setting = printer.setting
    retraction = {
        "length": setting("retraction_amount") if setting("retraction_enable") else 0,
        "speed": _speed(setting("retraction_retract_speed")),
        "primeSpeed": _speed(setting("retraction_prime_speed")),
        "minTravel": min(setting("retraction_min_travel"), 100),
    }
    travel = {"speed": _speed(setting("speed_travel")), "zSpeed": _z_speed(setting)}
    if option("own_retraction"):
        speed = option("retraction_speed")
        retraction.update(length=option("retraction_length"), speed=speed, primeSpeed=speed)
        travel["lift"] = option("lift")
    return {
        **_shared_params(printer, option),
        "minSpeed": _speed(option("min_speed") if option("own_cooling") else setting("cool_min_speed")),
        "lineWidth": _WIDENING * max(map(setting, _WIDTHS)),
        "retraction": retraction,
        "travel": travel,
        "motion": {"acceleration": setting("machine_acceleration"), "jerk": _speed(setting("machine_max_jerk_xy"))},
        "harmless": (option("harmless") or "").replace(",", " ").split(),
        "outputs": ["gcode"],
    }


def arrange_params(printer: Printer, option: Lookup, keep_out: list[list[list[float]]]) -> dict[str, Any]:
    """All params of `multipart.arrange` but the parts, about the middle of the bed.

    Cura's keep-outs have the brim in them already, so here it only widens the gap.
    """
    setting = printer.setting
    width, depth = setting("machine_width"), setting("machine_depth")
    shape = {"diameter": min(width, depth)} if setting("machine_shape") == "elliptic" else {"size": [width, depth]}
    adhesion = {
        "brim": (setting("brim_gap") or 0) + setting("brim_line_count") * setting("skirt_brim_line_width"),
        "raft": setting("raft_margin"),
    }
    return {
        **_shared_params(printer, option),
        "bed": {**shape, "centre": [0, 0], "height": setting("machine_height"), "keepOut": keep_out},
        "gap": 2 + 2 * adhesion.get(setting("adhesion_type"), 0),
        "supportSpread": max(0, setting("support_offset")) if setting("support_enable") else 0,
        "printing": {
            "layerHeight": setting("layer_height"),
            "speed": _speed((setting("speed_wall_0") + setting("speed_wall_x") + setting("speed_infill")) / 3),
            "infill": min(setting("infill_sparse_density") / 100, 1),
            "travelSpeed": _speed(setting("speed_travel")),
            "zSpeed": _z_speed(setting),
        },
        "outputs": [],
    }
