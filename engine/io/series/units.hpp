#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace islet {

enum class Quantity {
    unknown,
    power,
    energy,
    reactive_power,
    reactive_energy,
    price,
    share,
    speed,
    irradiance,
    temperature,
    other
};

/// The unit of a series. An energy is the amount in one step.
struct SeriesUnit {
    /// Empty if the file names none.
    std::string symbol;
    Quantity quantity = Quantity::unknown;
    /// In kW, kWh, kvar, kvarh, currency a kWh, shares, m/s, W/m² or °C.
    double size = 1;
    std::string currency;

    /// A share that is energy for each rated kW, and so grows with the step.
    bool is_yield = false;

    bool is_amount() const {
        return quantity == Quantity::energy || quantity == Quantity::reactive_energy || is_yield;
    }
};

/// Nothing unless the whole text, brackets aside, is a unit that Islet knows.
std::optional<SeriesUnit> parse_unit(std::string_view text);

/// From "Load [MWh] measured", "load_kw", "Price (ct/kWh)" or "ImbalanceMWh".
std::optional<SeriesUnit> unit_in_heading(std::string_view heading);

/// "EUR" for "€" or "eur"; empty for what is no currency.
std::string currency_named(std::string_view text);

} // namespace islet
