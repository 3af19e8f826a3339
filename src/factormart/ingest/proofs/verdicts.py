"""From what a layout claims of a stock's prices, and what its rows show, to how they are read."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import isclose, log10
from statistics import median, pstdev
from typing import NamedTuple

from factormart.ingest.ids import A_SHARE
from factormart.ingest.proofs.evidence import RETURN_SCALES, Evidence, Quarter
from factormart.ingest.units import LOT

_VOLUME_UNITS = {1.0: "shares", LOT: "lots", 1e4: "10,000 shares"}
_AMOUNT_UNITS = (1.0, 1e3, 1e4, 1e6, 1e8)
# The share of a stock's days that may be odd without belying a reading.
_ODD = 0.1
_FEWEST_DAYS = 5
# Fewer shares than any listed company has.
_FEWEST_SHARES = 1e5
_SETTLE = "Settle it in factormart.yml with"


@dataclass(frozen=True)
class Claims:
    """What a stock's files and their layout say.

    volume_unit: None if nothing states it.
    is_documented: the layout has raw closes by definition, so their being raw needs no proof.
    is_volume_adjusted: where the closes are adjusted, the volume is too.
    """

    volume_unit: float | None = 1.0
    amount_unit: float = 1.0
    settled: frozenset[str] = frozenset()
    is_adjusted: bool | None = None
    is_documented: bool = True
    is_volume_adjusted: bool = False
    has_own_factor: bool = True


class Remark(NamedTuple):
    """A finding, less the file and the stock. `figure` is of one stock, where the others may differ."""

    issue: str
    column: str
    detail: str
    action: str
    figure: str = ""


@dataclass
class Changes:
    """The numbers multiply a column, and None empties it.

    base: raw close = close x base / factor. None: the closes stay.
    factor: "own", "none", "one", or "one_if_needed" where neither it nor a reference price is given.
    """

    volume: float = 1.0
    amount: float | None = 1.0
    total_return: float = 1.0
    reference: float | None = 1.0
    counts: float | None = 1.0
    base: float | None = None
    restores_volume: bool = False
    factor: str = "own"


@dataclass
class Verdict:
    """are_raw: the closes of the layout's stocks, taken together, fall where their factors rise."""

    rows: Evidence
    claims: Claims
    are_raw: bool = False
    changes: Changes = field(default_factory=Changes)
    remarks: list[Remark] = field(default_factory=list)
    is_adjusted: bool = False
    is_in_doubt: bool = False
    differing: int = 0

    def __post_init__(self) -> None:
        self._prove_reference()
        self._prove_closes()
        self._prove_counts()

    def _say(self, *remark: str) -> None:
        self.remarks.append(Remark(*remark))

    def _prove_reference(self) -> None:
        """The change, in whichever form, must lead from the last close to this one."""
        rows = self.rows
        best = max(range(len(RETURN_SCALES)), key=rows.agreeing.__getitem__)
        best = best if 2 * rows.agreeing[best] > rows.moves else 0
        self.differing = rows.differing[best]
        if best and "total_return" not in self.claims.settled:
            self.changes.total_return = RETURN_SCALES[best]
            unit = "in percent" if RETURN_SCALES[best] < 1 else "a decimal"
            self._say(
                "wrong_units", "total_return", f"the closes show that the change is {unit}", "It was read so."
            )
        elif rows.moves >= _FEWEST_DAYS and 2 * rows.agreeing[0] < rows.moves:
            self.changes.reference, self.differing = None, 0
            detail = "on most days the previous close or the change does not agree with the closes"
            self._say("wrong_reference", "prev_close", detail, "It counts as missing.")

    def _prove_closes(self) -> None:
        """The amount must be volume times close. Where it is not, a unit is wrong or the closes are adjusted."""
        rows, claims = self.rows, self.claims
        is_said = rows.is_flagged if claims.is_adjusted is None else claims.is_adjusted
        has_factor = claims.has_own_factor and rows.last_factor is not None
        power = _power(rows.quarters)
        if is_said is None and claims.is_volume_adjusted and self.are_raw and not rows.unfelt_jumps:
            is_said = False if has_factor else None
        if has_factor and claims.is_volume_adjusted and is_said is not False:
            self.changes.base, self.changes.restores_volume = 1.0, True
            has_factor, is_said = False, False
        elif has_factor and (base := self._base(is_said or (bool(rows.quarters) and power is None))):
            self._restore(base, is_said)
            return
        elif has_factor and is_said:
            self._restore(1.0, is_said)
            self.changes.restores_volume = power is not None
            self._convert(power)
            return
        is_mixed = power is None and _are_powers(rows.quarters)
        if is_mixed:
            detail = "amount over volume times close changes by a power of ten between periods"
            self._say(
                "wrong_units", "volume", detail, "It was used. Give volume and amount in one unit throughout."
            )
        elif rows.quarters and power is None:
            ratio = f"{10 ** rows.quarters[0].gap:.4g} times as much"
            self._adjusted(
                "the amount is not volume times close, so the closes are adjusted", has_factor, ratio
            )
        elif is_said:
            self._adjusted("the closes are said to be adjusted", has_factor)
        elif rows.negative >= _FEWEST_DAYS:
            self._adjusted("some closes are negative, as only adjusted ones can be", has_factor)
        elif has_factor and not rows.quarters and self._is_doubled():
            self._adjusted("the closes do not fall where the factor rises, so they are adjusted", has_factor)
        elif is_said is None:
            # A volume that is adjusted too hides it from the amount, but A shares trade in whole cents.
            is_odd = rows.off_cent > rows.days / 3 and A_SHARE.fullmatch(rows.security_id)
            self._doubt_closes(is_proved=power is not None and not claims.is_volume_adjusted and not is_odd)
        self._convert(power)
        if power is None and not is_mixed:
            self._doubt_volume()
        if has_factor and not self.is_adjusted and rows.unmarked_ex_dates and not self.differing:
            self.changes.reference = None
            detail = "the previous close is the last close even where the factor moves"
            action = "The factor was used. If the closes are adjusted already, say adjusted: true in factormart.yml."
            self._say("reference_is_last_close", "prev_close", detail, action)

    def _base(self, is_suspect: bool) -> float | None:
        """Adjusted closes are raw ones times the factor over a base, which the amount shows."""
        quarters = [q for q in self.rows.quarters if q.log_factor is not None]
        undone = [q._replace(gap=q.gap + (q.log_factor or 0)) for q in quarters]
        full = [(q.gap, other.gap) for q, other in zip(quarters, undone, strict=True) if q.days >= 15]
        # A few small dividends stay within the tolerance, but the gap still follows the factor.
        spreads = [pstdev(gaps) for gaps in zip(*full, strict=True)]
        follows = len(full) > 2 and spreads[0] > 0.003 and spreads[1] < spreads[0] / 3
        if not undone or not (is_suspect or follows):
            return None
        centre = median(q.gap for q in undone)
        if not _are_near(undone, centre):
            return None
        # Backward adjustment has the base 1, and forward adjustment the last factor.
        usual = min((1.0, self.rows.last_factor or 1.0), key=lambda base: abs(log10(abs(base)) - centre))
        is_usual = abs(log10(abs(usual)) - centre) < Quarter(sum(q.days for q in undone), 0, 0).tolerance
        return usual if is_usual else float(f"{10**centre:.3g}") if follows else None

    def _restore(self, base: float, is_said: bool | None) -> None:
        self.changes.base = base
        if not is_said:
            detail = "the amount shows that the closes are already multiplied by the factor"
            self._say("adjusted_prices", "close", detail, "The factor was taken out, so that it counts once.")

    def _is_doubled(self) -> bool:
        return 0 < self.rows.unfelt_jumps == self.rows.jumps and not self.differing

    def _adjusted(self, detail: str, has_factor: bool, figure: str = "") -> None:
        self.is_adjusted, self.changes.amount = True, None
        is_doubled = has_factor and (
            self._is_doubled() or (self.rows.unmarked_ex_dates and not self.differing)
        )
        self.changes.factor = "one" if is_doubled else "one_if_needed"
        action = (
            "Returns come from them, but caps made from share counts, and ratios to price, are wrong. "
            "Give raw closes, or the adjustment factor too."
        )
        self._say("adjusted_prices", "close", detail, action, figure)

    def _doubt_closes(self, is_proved: bool) -> None:
        rows = self.rows
        if is_proved or self.claims.is_documented or self.differing or rows.last_factor is not None:
            return
        self.is_in_doubt = True
        detail = "nothing shows whether the closes are raw or adjusted"
        if rows.off_cent > rows.days / 3:
            detail = "the closes are not whole cents, so they may well be adjusted"
        elif self.claims.is_volume_adjusted:
            detail = "its source adjusts closes and volume unless told not to, and nothing shows which it did"
        action = f"They were read as raw. {_SETTLE} adjusted: true or false, or add the adjustment factor."
        self._say("adjustment_unknown", "close", detail, action)

    def _convert(self, power: int | None) -> None:
        """Find the usual units in which the amount is volume times close."""
        if not power:
            return
        claims = self.claims
        volume = claims.volume_unit or 1.0
        volumes = [volume] if "volume" in claims.settled else [volume, *_VOLUME_UNITS]
        amounts = [claims.amount_unit] if "amount" in claims.settled else _AMOUNT_UNITS
        pairs = ((v / volume, a / claims.amount_unit) for v in volumes for a in amounts)
        figure = f"{10.0**power:g} times as much"
        detail = "the amount is not volume times close"
        if (scales := next((x for x in pairs if isclose(x[0] / x[1], 10.0**power)), None)) is None:
            self.changes.amount = None
            self._say(
                "wrong_units", "volume", detail, f"The volume was used as it is. {_SETTLE} units.", figure
            )
            return
        self.changes.volume, self.changes.amount = scales[0], self.changes.amount and scales[1]
        volume_unit = _VOLUME_UNITS.get(volume * scales[0], f"{volume:g} shares")
        amount_unit = claims.amount_unit * scales[1]
        action = f"Volume was read in {volume_unit}" + f", and amount in units of {amount_unit:,.0f}" * (
            amount_unit != 1
        )
        self._say("wrong_units", "volume", detail, f"{action}, which makes them agree.", figure)

    def _doubt_volume(self) -> None:
        rows = self.rows
        if self.claims.volume_unit is None and rows.traded and A_SHARE.fullmatch(rows.security_id):
            action = f"It was read as shares. {_SETTLE} units: {{volume: lots}} or {{volume: shares}}."
            self._say(
                "volume_unit_unknown", "volume", "nothing shows whether volume is in shares or lots", action
            )

    def _prove_counts(self) -> None:
        shares = self.rows.shares
        if not self.claims.is_documented and shares is not None and 0 < shares < _FEWEST_SHARES:
            self.changes.counts = None
            detail = "the market cap or share count is too small to be in single units"
            action = f"Its counts and caps count as missing. {_SETTLE} units, such as {{market_cap: 亿}}."
            self._say("wrong_units", "market_cap", detail, action, f"{shares:,.4g} shares")


def _are_near(quarters: Sequence[Quarter], gap: float | None) -> bool:
    """With no gap, each is held against its own nearest whole number."""
    odd = sum(q.days for q in quarters if abs(q.gap - (round(q.gap) if gap is None else gap)) > q.tolerance)
    return odd <= _ODD * sum(q.days for q in quarters)


def _power(quarters: Sequence[Quarter]) -> int | None:
    """The one power of ten by which the amount differs from volume times close, if there is one."""
    power = round(median(q.gap for q in quarters)) if quarters else None
    return power if power is not None and _are_near(quarters, power) else None


def _are_powers(quarters: Sequence[Quarter]) -> bool:
    return bool(quarters) and _are_near(quarters, None)
