#include "io/matpower/matrix.hpp"

#include "io/matpower/lexer.hpp"
#include "model/tolerances.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <numeric>

namespace islet::matlab {
namespace {

/// Several times the largest network that Islet takes.
constexpr double most_values = 1e7;

void require_fits(double values) {
    if (!(values <= most_values))
        throw Unsupported{"the matrix is larger than any network that Islet takes"};
}

void require_numeric(Matrix const& matrix) {
    if (!matrix.is_numeric())
        throw Unsupported{"it computes with text"};
}

/// From zero.
std::vector<std::size_t> positions(std::optional<Matrix> const& subscript, std::size_t extent) {
    std::vector<std::size_t> found;
    if (!subscript) {
        found.resize(extent);
        std::iota(found.begin(), found.end(), 0);
        return found;
    }
    require_numeric(*subscript);
    auto const values = subscript->transposed().values;
    for (std::size_t i = 0; i < values.size(); ++i) {
        if (subscript->kind == Matrix::Kind::logical) {
            if (values[i] != 0)
                found.push_back(i);
        } else if (values[i] >= 1 && values[i] <= most_values && values[i] == std::round(values[i])) {
            found.push_back(static_cast<std::size_t>(values[i]) - 1);
        } else {
            throw Unsupported{fmt::format("{} is not a valid index", values[i])};
        }
    }
    return found;
}

std::size_t reach(std::vector<std::size_t> const& indices) {
    return indices.empty() ? 0 : std::ranges::max(indices) + 1;
}

/// The places in `values` that subscripts pick, row by row, with the shape that they make.
struct Selection {
    std::size_t rows = 0, columns = 0;
    std::vector<std::size_t> places;
};

Selection resolve(Matrix const& matrix, Subscripts const& subscripts) {
    require_numeric(matrix);
    if (subscripts.empty() || subscripts.size() > 2)
        throw Unsupported{"a matrix takes one or two indices"};
    auto const first = positions(subscripts[0], subscripts.size() == 1 ? matrix.values.size() : matrix.rows);
    auto const second =
        subscripts.size() == 2 ? positions(subscripts[1], matrix.columns) : std::vector<std::size_t>{};
    if (reach(first) > (subscripts.size() == 1 ? matrix.values.size() : matrix.rows) ||
        reach(second) > matrix.columns)
        throw Unsupported{
            fmt::format("an index is outside the {} by {} matrix", matrix.rows, matrix.columns)};
    Selection selection{first.size(), second.size()};
    if (subscripts.size() == 1) {
        bool const is_vector = matrix.rows == 1 || matrix.columns == 1;
        auto const& subscript = subscripts[0];
        bool const as_row = subscript && (is_vector ? matrix.rows == 1 : subscript->rows == 1);
        selection = {as_row ? 1 : first.size(), as_row ? first.size() : 1};
        for (std::size_t const index : first)
            selection.places.push_back(index % matrix.rows * matrix.columns + index / matrix.rows);
        return selection;
    }
    require_fits(static_cast<double>(first.size()) * static_cast<double>(second.size()));
    for (std::size_t const row : first)
        for (std::size_t const column : second)
            selection.places.push_back(row * matrix.columns + column);
    return selection;
}

void grow(Matrix& matrix, std::size_t rows, std::size_t columns) {
    if (columns > matrix.columns) {
        Matrix wider = Matrix::filled(matrix.rows, columns, 0);
        for (std::size_t i = 0; i < matrix.values.size(); ++i)
            wider.values[i / matrix.columns * columns + i % matrix.columns] = matrix.values[i];
        matrix = std::move(wider);
    }
    matrix.rows = std::max(matrix.rows, rows);
    require_fits(static_cast<double>(matrix.rows) * static_cast<double>(matrix.columns));
    matrix.values.resize(matrix.rows * matrix.columns);
}

/// Element by element; a side with one row or one column is repeated to fit.
Matrix combine(Matrix const& left, Matrix const& right, double (*operation)(double, double)) {
    require_numeric(left);
    require_numeric(right);
    auto const joint = [&](std::size_t a, std::size_t b) {
        if (a != b && a != 1 && b != 1)
            throw Unsupported{fmt::format("the sizes {} by {} and {} by {} do not agree", left.rows,
                                          left.columns, right.rows, right.columns)};
        return a == 1 ? b : a;
    };
    Matrix result = Matrix::filled(joint(left.rows, right.rows), joint(left.columns, right.columns), 0);
    for (std::size_t i = 0; i < result.values.size(); ++i) {
        std::size_t const row = i / result.columns, column = i % result.columns;
        result.values[i] = operation(left.at(row % left.rows, column % left.columns),
                                     right.at(row % right.rows, column % right.columns));
    }
    return result;
}

double real(double result, double argument) {
    if (std::isnan(result) && !std::isnan(argument))
        throw Unsupported{"the result is not a real number"};
    return result;
}

std::optional<Matrix> call_on_each(std::string const& name, Matrix argument) {
    using std::numbers::pi;
    static std::map<std::string, double (*)(double)> const functions{
        {"sqrt", [](double x) { return std::sqrt(x); }},
        {"abs", [](double x) { return std::abs(x); }},
        {"exp", [](double x) { return std::exp(x); }},
        {"log", [](double x) { return std::log(x); }},
        {"log10", [](double x) { return std::log10(x); }},
        {"sin", [](double x) { return std::sin(x); }},
        {"cos", [](double x) { return std::cos(x); }},
        {"tan", [](double x) { return std::tan(x); }},
        {"asin", [](double x) { return std::asin(x); }},
        {"acos", [](double x) { return std::acos(x); }},
        {"atan", [](double x) { return std::atan(x); }},
        {"round", [](double x) { return std::round(x); }},
        {"floor", [](double x) { return std::floor(x); }},
        {"ceil", [](double x) { return std::ceil(x); }},
        {"sind", [](double x) { return std::sin(x * pi / 180); }},
        {"cosd", [](double x) { return std::cos(x * pi / 180); }},
        {"tand", [](double x) { return std::tan(x * pi / 180); }},
        {"acosd", [](double x) { return std::acos(x) * 180 / pi; }},
    };
    auto const found = functions.find(name);
    if (found == functions.end())
        return std::nullopt;
    require_numeric(argument);
    argument.kind = Matrix::Kind::numbers;
    for (double& value : argument.values)
        value = real(found->second(value), value);
    return argument;
}

std::optional<Matrix> call_on_shape(std::string const& name, std::vector<Matrix> const& arguments) {
    Matrix const& first = arguments.front();
    auto const count = [](std::size_t size) { return Matrix::scalar(static_cast<double>(size)); };
    if (name == "zeros" || name == "ones")
        return Matrix::filled(first.as_size(), arguments.back().as_size(), name == "ones" ? 1 : 0);
    if (!first.is_numeric())
        return std::nullopt;
    if (name == "size" && arguments.size() == 2)
        return count(arguments[1].as_size() == 1 ? first.rows
                                                 : (arguments[1].as_size() == 2 ? first.columns : 1));
    if (arguments.size() == 2)
        return std::nullopt;
    if (name == "numel")
        return count(first.values.size());
    if (name == "length")
        return count(first.values.empty() ? 0 : std::max(first.rows, first.columns));
    if (name == "sum" && (first.rows == 1 || first.columns == 1))
        return Matrix::scalar(std::accumulate(first.values.begin(), first.values.end(), 0.0));
    if (name != "find")
        return std::nullopt;
    Matrix mask = first;
    mask.kind = Matrix::Kind::logical;
    Matrix found{0, 1};
    for (std::size_t const position : positions(mask, 0))
        append_below(found, count(position + 1));
    return first.rows == 1 ? found.transposed() : found;
}

} // namespace

Matrix Matrix::filled(std::size_t rows, std::size_t columns, double value) {
    require_fits(static_cast<double>(rows) * static_cast<double>(columns));
    return {rows, columns, std::vector<double>(rows * columns, value)};
}

Matrix Matrix::range(double first, double step, double last) {
    double const count = step == 0 ? 0 : std::floor((last - first) / step + 100 * fine_roundoff) + 1;
    require_fits(count);
    Matrix result = filled(1, static_cast<std::size_t>(std::max(0.0, count)), 0.0);
    for (std::size_t i = 0; i < result.columns; ++i)
        result.values[i] = first + static_cast<double>(i) * step;
    return result;
}

double Matrix::as_scalar() const {
    if (!is_numeric() || values.size() != 1)
        throw Unsupported{"a single number is needed"};
    return values[0];
}

std::size_t Matrix::as_size() const {
    require_fits(as_scalar());
    return static_cast<std::size_t>(std::max(0.0, as_scalar()));
}

Matrix Matrix::transposed() const {
    Matrix result{columns, rows, values, kind, texts};
    for (std::size_t i = 0; i < values.size(); ++i)
        result.values[i % columns * rows + i / columns] = values[i];
    return result;
}

Matrix select(Matrix const& matrix, Subscripts const& subscripts) {
    Selection const selection = resolve(matrix, subscripts);
    Matrix result{selection.rows, selection.columns, {}, matrix.kind};
    for (std::size_t const place : selection.places)
        result.values.push_back(matrix.values[place]);
    return result;
}

void assign(Matrix& matrix, Subscripts const& subscripts, Matrix const& value) {
    require_numeric(matrix);
    require_numeric(value);
    if (subscripts.size() == 2)
        grow(matrix, reach(positions(subscripts[0], matrix.rows)),
             reach(positions(subscripts[1], matrix.columns)));
    Selection const selection = resolve(matrix, subscripts);
    bool const both_vectors =
        (selection.rows == 1 || selection.columns == 1) && (value.rows == 1 || value.columns == 1);
    bool const same_size =
        selection.places.size() == value.values.size() && (both_vectors || selection.rows == value.rows);
    if (!same_size && value.values.size() != 1)
        throw Unsupported{fmt::format("{} by {} values do not fit {} by {} places", value.rows, value.columns,
                                      selection.rows, selection.columns)};
    matrix.kind = Matrix::Kind::numbers;
    for (std::size_t i = 0; i < selection.places.size(); ++i)
        matrix.values[selection.places[i]] = value.values[same_size ? i : 0];
}

void erase(Matrix& matrix, Subscripts const& subscripts) {
    if (subscripts.size() != 2 || subscripts[0].has_value() == subscripts[1].has_value())
        throw Unsupported{"only whole rows or whole columns can be removed"};
    resolve(matrix, subscripts);
    std::size_t const side = subscripts[0] ? 0 : 1;
    Matrix kept = Matrix::filled(1, side == 0 ? matrix.rows : matrix.columns, 1);
    kept.kind = Matrix::Kind::logical;
    for (std::size_t const position : positions(subscripts[side], 0))
        kept.values[position] = 0;
    Subscripts remaining(2);
    remaining[side] = std::move(kept);
    matrix = select(matrix, remaining);
}

void append_right(Matrix& left, Matrix const& right) {
    if (left.is_numeric() && right.is_numeric() && left.rows == 1 && right.rows == 1) {
        require_fits(static_cast<double>(left.columns + right.columns));
        left.values.insert(left.values.end(), right.values.begin(), right.values.end());
        left.columns += right.columns;
        left.kind = left.kind == right.kind ? left.kind : Matrix::Kind::numbers;
        return;
    }
    if (left.kind == Matrix::Kind::text && right.kind == Matrix::Kind::text) {
        require_fits(static_cast<double>(left.texts[0].size() + right.texts[0].size()));
        left.texts[0] += right.texts[0];
        return;
    }
    left = left.transposed();
    append_below(left, right.transposed());
    left = left.transposed();
}

void append_below(Matrix& top, Matrix const& bottom) {
    if (top.is_numeric() && top.values.empty()) {
        top = bottom;
        return;
    }
    require_numeric(top);
    require_numeric(bottom);
    if (bottom.values.empty())
        return;
    if (top.columns != bottom.columns)
        throw Unsupported{
            fmt::format("a row has {} values where the rows before it have {}", bottom.columns, top.columns)};
    require_fits(static_cast<double>(top.values.size() + bottom.values.size()));
    top.values.insert(top.values.end(), bottom.values.begin(), bottom.values.end());
    top.rows += bottom.rows;
    top.kind = top.kind == bottom.kind ? top.kind : Matrix::Kind::numbers;
}

Matrix apply_operator(std::string const& symbol, Matrix const& left, Matrix const& right) {
    static std::map<std::string, double (*)(double, double)> const operations{
        {"+", [](double a, double b) { return a + b; }},
        {"-", [](double a, double b) { return a - b; }},
        {".*", [](double a, double b) { return a * b; }},
        {"./", [](double a, double b) { return a / b; }},
        {".^", [](double a, double b) { return real(std::pow(a, b), a + b); }},
        {"==", [](double a, double b) { return a == b ? 1.0 : 0.0; }},
        {"~=", [](double a, double b) { return a != b ? 1.0 : 0.0; }},
        {"<", [](double a, double b) { return a < b ? 1.0 : 0.0; }},
        {"<=", [](double a, double b) { return a <= b ? 1.0 : 0.0; }},
        {">", [](double a, double b) { return a > b ? 1.0 : 0.0; }},
        {">=", [](double a, double b) { return a >= b ? 1.0 : 0.0; }},
        {"&", [](double a, double b) { return a != 0 && b != 0 ? 1.0 : 0.0; }},
        {"|", [](double a, double b) { return a != 0 || b != 0 ? 1.0 : 0.0; }},
    };
    bool const left_scalar = left.values.size() == 1, right_scalar = right.values.size() == 1;
    bool const is_algebra = symbol == "*" || symbol == "/" || symbol == "^";
    if (is_algebra &&
        !(symbol == "*" ? left_scalar || right_scalar : right_scalar && (symbol == "/" || left_scalar)))
        throw Unsupported{fmt::format("matrix algebra is not supported; for each element write .{}", symbol)};
    Matrix result = combine(left, right, operations.at(is_algebra ? "." + symbol : symbol));
    if (symbol.find_first_of("=<>&|") != std::string::npos)
        result.kind = Matrix::Kind::logical;
    return result;
}

std::optional<Matrix> call(std::string const& name, std::vector<Matrix> const& arguments) {
    static std::map<std::string, double> const constants{
        {"pi", std::numbers::pi}, {"Inf", HUGE_VAL}, {"inf", HUGE_VAL}, {"NaN", std::nan("")},
        {"nan", std::nan("")},    {"eps", 0x1p-52},  {"true", 1},       {"false", 0}};
    if (arguments.empty())
        return constants.contains(name) ? std::optional{Matrix::scalar(constants.at(name))} : std::nullopt;
    if (arguments.size() > 2)
        return std::nullopt;
    if (arguments.size() == 2 && name == "max")
        return combine(arguments[0], arguments[1], [](double a, double b) { return std::fmax(a, b); });
    if (arguments.size() == 2 && name == "min")
        return combine(arguments[0], arguments[1], [](double a, double b) { return std::fmin(a, b); });
    auto result = arguments.size() == 1 ? call_on_each(name, arguments[0]) : std::nullopt;
    return result ? result : call_on_shape(name, arguments);
}

} // namespace islet::matlab
