"""The warnings of `fatigue`."""

from collections.abc import Iterator, Sequence

from autofret.cautions import Caution
from autofret.companions.fatigue.case import FatigueCase
from autofret.companions.fatigue.programme import Stage
from autofret.companions.fatigue.published import MATERIALS, OTHER_READINGS


def _numbered(chosen: Sequence[bool]) -> str:
    """The words for some steps, such as "steps 2, 5", or "" for none."""
    numbers = [str(number) for number, taken in enumerate(chosen, 1) if taken]
    more = f" and {len(numbers) - 8} more" if len(numbers) > 8 else ""
    return f"step{'s' * (len(numbers) > 1)} {', '.join(numbers[:8])}{more}" if numbers else ""


def warnings(case: FatigueCase, stages: Sequence[Stage]) -> Iterator[Caution]:
    peaks, yield_stress = [step.peak for step in case.steps], case.material.yield_stress
    if yield_stress and (steps := _numbered([peak > yield_stress for peak in peaks])):
        yield Caution(
            "peak-above-yield",
            f"{steps}: |mean| + amplitude reaches {max(peaks):g} MPa, above material.yield_stress, {yield_stress:g} "
            "MPa, so the part yields, which this model ignores; do not rely on the life, even an endless one: lower "
            "the mean or the amplitude, choose a stronger material, or assess it by a strain-life method",
        )
    if steps := _numbered([stage.harmless for stage in stages]):
        words = f"{steps}: below the limit amplitude, so taken as harmless, even after damage by higher loads"
        yield Caution("harmless-steps", words)
    if steps := _numbered([step.mean < 0 for step in case.steps]):
        words = f"{steps}: the compressive mean stress is ignored, so the life gets no credit for it"
        yield Caution("compressive-mean", words)
    tensile = _numbered([step.mean > 0 for step in case.steps])
    if places := ", ".join(filter(None, [tensile, "the diagram" if case.output.diagram else ""])):
        yield Caution(
            "tensile-mean",
            f"{places}: the effect of a tensile mean stress is a reconstruction, unchecked against tests and less "
            "conservative than Goodman's line",
        )
    if case.material.behaviour == "hardening" and len({stage.load for stage in stages if not stage.harmless}) > 1:
        yield Caution(
            "reversed-sequence-effect",
            "for a hardening material the model's sequence effect is the reverse of that in tests (it makes high-low "
            "loading last longer); use recommended_cycles",
        )
    name, cycles = case.material.name, case.material.endurance_cycles
    if name in OTHER_READINGS and cycles == MATERIALS[name]["endurance_cycles"]:
        yield Caution(
            "uncertain-endurance-cycles",
            f"the published endurance_cycles of {name} has an uncertain power of ten; {cycles:g} is used, the shorter "
            f"reading, and {OTHER_READINGS[name]:g} is possible",
        )
    if case.specimen:
        yield Caution(
            "calibrated-life",
            f"every life is scaled by {case.life_factor:g} to match one specimen; that is a calibration, and no "
            "evidence that the model predicts another test",
        )
