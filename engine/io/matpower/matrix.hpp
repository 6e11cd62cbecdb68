#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace islet::matlab {

/// A real matrix, a text, or a cell array of which only the texts are kept. Whatever MATLAB would refuse, or
/// would make complex, throws Unsupported.
struct Matrix {
    enum class Kind { numbers, logical, text, cells };

    std::size_t rows = 0, columns = 0;
    /// Row by row.
    std::vector<double> values;
    Kind kind = Kind::numbers;
    std::vector<std::string> texts;

    static Matrix filled(std::size_t rows, std::size_t columns, double value);
    static Matrix scalar(double value) { return {1, 1, {value}}; }
    static Matrix range(double first, double step, double last);

    bool is_numeric() const { return kind == Kind::numbers || kind == Kind::logical; }
    double at(std::size_t row, std::size_t column) const { return values[row * columns + column]; }
    double as_scalar() const;
    std::size_t as_size() const;
    Matrix transposed() const;
};

/// One entry for each dimension given; nothing stands for a colon.
using Subscripts = std::vector<std::optional<Matrix>>;

Matrix select(Matrix const& matrix, Subscripts const& subscripts);
void assign(Matrix& matrix, Subscripts const& subscripts, Matrix const& value);
void erase(Matrix& matrix, Subscripts const& subscripts);

void append_right(Matrix& left, Matrix const& right);
void append_below(Matrix& top, Matrix const& bottom);

Matrix apply_operator(std::string const& symbol, Matrix const& left, Matrix const& right);

/// Nothing if there is no such function or constant.
std::optional<Matrix> call(std::string const& name, std::vector<Matrix> const& arguments);

} // namespace islet::matlab
