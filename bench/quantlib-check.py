"""Prices the trades of quantlib-check.mjs, read as JSON from standard input, with QuantLib.

Each reference has a bound on its own error: zero for a closed form, and for a grid or a tree twice
its largest change from coarser ones.
"""

import json
import math
import sys

import QuantLib as ql

DAYS = ql.Actual365Fixed()
RIGHTS = {"call": ql.Option.Call, "put": ql.Option.Put}
date = ql.DateParser.parseISO


def today():
    return ql.Settings.instance().evaluationDate


def years(day):
    return DAYS.yearFraction(today(), day)


def rates(curve):
    if not isinstance(curve, dict):
        return ql.YieldTermStructureHandle(ql.FlatForward(today(), curve, DAYS))
    days = [date(time) for time in curve["times"]]
    discounts = [math.exp(-rate * years(day)) for rate, day in zip(curve["values"], days)]
    return ql.YieldTermStructureHandle(ql.DiscountCurve([today(), *days], [1, *discounts], DAYS))


def process(model, asset=None):
    spot, volatility = (model[key] if asset is None else model[key][asset] for key in ("spot", "volatility"))
    if isinstance(volatility, dict):
        days = [date(time) for time in volatility["times"]]
        surface = ql.BlackVarianceCurve(today(), days, volatility["values"], DAYS)
    else:
        surface = ql.BlackConstantVol(today(), ql.NullCalendar(), volatility, DAYS)
    return ql.BlackScholesMertonProcess(
        ql.QuoteHandle(ql.SimpleQuote(spot)),
        rates(model["dividendYield"]),
        rates(model["rate"]),
        ql.BlackVolTermStructureHandle(surface),
    )


def vanilla(product):
    return ql.PlainVanillaPayoff(RIGHTS[product["right"]], product["strike"])


def exercise(product):
    return ql.EuropeanExercise(date(product["maturity"]))


def exactly(instrument, engine):
    instrument.setPricingEngine(engine)
    return {"value": instrument.NPV(), "error": 0, "engine": type(engine).__name__}


def refined(instrument, engine_of, sizes):
    *coarse, fine = (exactly(instrument, engine_of(size)) for size in sizes)
    return {**fine, "error": 2 * max(abs(fine["value"] - other["value"]) for other in coarse)}


def european(model, product, _):
    payoff = vanilla(product)
    if "cash" in product:
        payoff = ql.CashOrNothingPayoff(payoff.optionType(), payoff.strike(), product["cash"])
    return exactly(ql.VanillaOption(payoff, exercise(product)), ql.AnalyticEuropeanEngine(process(model)))


def asian(model, product, _):
    past, fixings = product["pastFixings"], [date(time) for time in product["fixings"]]
    terms = (len(past), fixings, vanilla(product), exercise(product))
    if product["average"] == "geometric":
        option = ql.DiscreteAveragingAsianOption(ql.Average.Geometric, math.prod(past), *terms)
        return exactly(option, ql.AnalyticDiscreteGeometricAveragePriceAsianEngine(process(model)))
    option = ql.DiscreteAveragingAsianOption(ql.Average.Arithmetic, sum(past), *terms)
    return refined(option, lambda n: ql.FdBlackScholesAsianEngine(process(model), n // 2, n, n), (100, 140, 280))


def basket(model, product, _):
    market = (process(model, 0), process(model, 1), model["correlation"])
    if "weights" in product:
        option = ql.BasketOption(ql.SpreadBasketPayoff(vanilla(product)), exercise(product))
        return refined(option, lambda n: ql.Fd2dBlackScholesVanillaEngine(*market, n, n, n // 2), (60, 80, 160))
    extreme = ql.MinBasketPayoff if product["aggregate"] == "min" else ql.MaxBasketPayoff
    return exactly(ql.BasketOption(extreme(vanilla(product)), exercise(product)), ql.StulzEngine(*market))


def barrier(model, product, _):
    knock = getattr(ql.Barrier, product["knock"].title().replace("-", ""))
    option = ql.BarrierOption(knock, product["barrier"], product["rebate"], vanilla(product), exercise(product))
    return exactly(option, ql.AnalyticBarrierEngine(process(model)))


def lookback(model, product, _):
    """The continuous extreme, moved by Broadie, Glasserman and Kou (1999); the rest is O(σ²·Δt)."""
    spot, maturity = model["spot"], years(date(product["maturity"]))
    option = ql.ContinuousFloatingLookbackOption(spot, ql.FloatingTypePayoff(RIGHTS[product["right"]]), exercise(product))
    continuous = exactly(option, ql.AnalyticContinuousFloatingLookbackEngine(process(model)))
    sign = 1 if product["right"] == "call" else -1
    step = model["volatility"] * math.sqrt(maturity / product["monitoring"])
    share = spot * math.exp(-model["dividendYield"] * maturity)
    extreme = (share - sign * continuous["value"]) * math.exp(sign * 0.5826 * step)
    return {**continuous, "value": sign * (share - extreme), "error": extreme * step**2}


def cliquet(model, _, terms):
    *resets, maturity = (date(time) for time in terms["dates"])
    payoff = ql.PercentageStrikePayoff(ql.Option.Call, terms["moneyness"])
    option = ql.CliquetOption(payoff, ql.EuropeanExercise(maturity), resets)
    return exactly(option, ql.AnalyticCliquetEngine(process(model)))


def schedule(start, end, months):
    plain = (ql.NullCalendar(), ql.Unadjusted, ql.Unadjusted, ql.DateGeneration.Backward, False)
    return ql.Schedule(start, end, ql.Period(months, ql.Months), *plain)


def bond(model, product, _):
    dates = schedule(today() - 800, date(product["maturity"]), 12 // product["paymentsPerYear"])
    instrument = ql.FixedRateBond(
        0, product["face"], dates, [product["couponRate"]], ql.ActualActual(ql.ActualActual.ISMA)
    )
    if model["type"] == "hull-white":
        return exactly(instrument, ql.DiscountingBondEngine(rates(model["rate"])))
    vasicek = ql.Vasicek(model["rate"], model["meanReversion"], model["longTermRate"], model["volatility"])
    flows = (flow for flow in instrument.cashflows() if flow.date() > today())
    value = sum(flow.amount() * vasicek.discountBond(0, years(flow.date()), model["rate"]) for flow in flows)
    return {"value": value, "error": 0, "engine": "Vasicek.discountBond"}


def swaption(model, _, terms):
    curve, thirty = rates(model["rate"]), ql.Thirty360(ql.Thirty360.BondBasis)
    start = date(terms["dates"][0])
    dates = schedule(start, date(terms["dates"][-1]), 12)
    index = ql.IborIndex("annual", ql.Period("1Y"), 0, ql.EURCurrency(), ql.NullCalendar(), ql.Unadjusted, False, thirty, curve)
    swap = ql.VanillaSwap(ql.Swap.Payer, 100, dates, terms["strike"], thirty, dates, index, 0, thirty)
    option = ql.Swaption(swap, ql.EuropeanExercise(start))
    parameters = (curve, model["meanReversion"], model["volatility"])
    if model["type"] == "hull-white":
        # The engine solves for its critical rate to 1e-8, on a notional of 100.
        return {**exactly(option, ql.JamshidianSwaptionEngine(ql.HullWhite(*parameters))), "error": 1e-5}
    return refined(option, lambda n: ql.TreeSwaptionEngine(ql.BlackKarasinski(*parameters), n), (250, 320, 400, 800))


PRICERS = {
    "european": european,
    "digital": european,
    "geometric-asian": asian,
    "arithmetic-asian": asian,
    "best-or-worst": basket,
    "spread": basket,
    "barrier": barrier,
    "lookback": lookback,
    "cliquet": cliquet,
    "vasicek-bond": bond,
    "hull-white-bond": bond,
    "normal-swaption": swaption,
    "lognormal-swaption": swaption,
}


def reference(trade):
    ql.Settings.instance().evaluationDate = date(trade["today"])
    return PRICERS[trade["kind"]](trade["model"], trade["product"], trade.get("terms"))


print(json.dumps({"version": ql.__version__, "references": [reference(trade) for trade in json.load(sys.stdin)]}))
