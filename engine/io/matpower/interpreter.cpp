#include "io/matpower/interpreter.hpp"

#include "io/matpower/lexer.hpp"
#include "model/limits.hpp"
#include "model/problem.hpp"
#include "model/ranges.hpp"
#include "model/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

namespace islet::matlab {
namespace {

using Constants = std::vector<std::pair<char const*, int>>;

/// MATPOWER's names for columns, in the order in which its idx functions return them.
std::map<std::string, Constants> const& column_names() {
    // clang-format off
    static std::map<std::string, Constants> const names{
        {"idx_bus", {{"PQ", 1}, {"PV", 2}, {"REF", 3}, {"NONE", 4}, {"BUS_I", 1}, {"BUS_TYPE", 2}, {"PD", 3},
                     {"QD", 4}, {"GS", 5}, {"BS", 6}, {"BUS_AREA", 7}, {"VM", 8}, {"VA", 9}, {"BASE_KV", 10},
                     {"ZONE", 11}, {"VMAX", 12}, {"VMIN", 13}, {"LAM_P", 14}, {"LAM_Q", 15}, {"MU_VMAX", 16},
                     {"MU_VMIN", 17}}},
        {"idx_brch", {{"F_BUS", 1}, {"T_BUS", 2}, {"BR_R", 3}, {"BR_X", 4}, {"BR_B", 5}, {"RATE_A", 6},
                      {"RATE_B", 7}, {"RATE_C", 8}, {"TAP", 9}, {"SHIFT", 10}, {"BR_STATUS", 11}, {"PF", 14},
                      {"QF", 15}, {"PT", 16}, {"QT", 17}, {"MU_SF", 18}, {"MU_ST", 19}, {"ANGMIN", 12},
                      {"ANGMAX", 13}, {"MU_ANGMIN", 20}, {"MU_ANGMAX", 21}}},
        {"idx_gen", {{"GEN_BUS", 1}, {"PG", 2}, {"QG", 3}, {"QMAX", 4}, {"QMIN", 5}, {"VG", 6}, {"MBASE", 7},
                     {"GEN_STATUS", 8}, {"PMAX", 9}, {"PMIN", 10}, {"MU_PMAX", 22}, {"MU_PMIN", 23},
                     {"MU_QMAX", 24}, {"MU_QMIN", 25}, {"PC1", 11}, {"PC2", 12}, {"QC1MIN", 13}, {"QC1MAX", 14},
                     {"QC2MIN", 15}, {"QC2MAX", 16}, {"RAMP_AGC", 17}, {"RAMP_10", 18}, {"RAMP_30", 19},
                     {"RAMP_Q", 20}, {"APF", 21}}},
        {"idx_cost", {{"PW_LINEAR", 1}, {"POLYNOMIAL", 2}, {"MODEL", 1}, {"STARTUP", 2}, {"SHUTDOWN", 3},
                      {"NCOST", 4}, {"COST", 5}}},
    };
    // clang-format on
    return names;
}

/// From the loosest binding to the tightest; the range colon has its own level.
std::vector<std::vector<std::string_view>> const& operator_levels() {
    static std::vector<std::vector<std::string_view>> const levels{
        {"|"}, {"&"}, {"==", "~=", "<", "<=", ">", ">="}, {":"}, {"+", "-"}, {"*", "/", ".*", "./"}};
    return levels;
}

class Interpreter {
public:
    explicit Interpreter(std::string_view source) : lexer_{source} {}

    Workspace run() {
        advance();
        while (token_.kind != TokenKind::file_end && statement())
            if (!at_statement_end())
                throw Unsupported{in_quotes(token_.text) + " is not expected here"};
        return std::move(workspace_);
    }

    int line() const { return line_; }

private:
    void advance() {
        if (token_.kind != TokenKind::line_end && token_.kind != TokenKind::file_end)
            line_ = token_.line;
        try {
            token_ = lexer_.next();
        } catch (Unsupported const&) {
            line_ = lexer_.line();
            throw;
        }
    }

    bool accept(std::string_view symbol) {
        bool const found = token_.is(symbol);
        if (found)
            advance();
        return found;
    }

    void expect(std::string_view symbol) {
        if (!accept(symbol))
            throw Unsupported{fmt::format("'{}' is expected{}", symbol,
                                          token_.text.empty() ? "" : " before " + in_quotes(token_.text))};
    }

    std::string take_name() {
        if (token_.kind != TokenKind::name)
            throw Unsupported{token_.text.empty() ? "it ends too early"
                                                  : in_quotes(token_.text) + " is not expected here"};
        std::string name = token_.text;
        advance();
        return accept(".") ? name + "." + nested([&] { return take_name(); }) : name;
    }

    bool at_statement_end() const {
        return token_.kind == TokenKind::line_end || token_.kind == TokenKind::file_end || token_.is(";") ||
               token_.is(",");
    }

    template <class Parse>
    std::invoke_result_t<Parse> nested(Parse parse) {
        if (++depth_ > limits::nesting)
            throw Unsupported{fmt::format("it is nested more than {} levels deep", limits::nesting)};
        auto result = parse();
        --depth_;
        return result;
    }

    /// A short file must not be able to compute for long or fill the memory.
    Matrix spend(Matrix result) {
        values_computed_ += result.values.size();
        if (values_computed_ > 100'000'000)
            throw Unsupported{"the file computes far more than any case needs"};
        return result;
    }

    std::vector<std::string> name_list() {
        std::vector<std::string> names;
        while (!accept("]"))
            if (!accept(","))
                names.push_back(accept("~") ? "" : take_name());
        return names;
    }

    /// False once the function returns.
    bool statement() {
        while (at_statement_end() && token_.kind != TokenKind::file_end)
            advance();
        if (token_.kind == TokenKind::file_end)
            return false;
        line_ = token_.line;
        if (accept("[")) {
            define_columns(name_list());
            return true;
        }
        std::string const name = take_name();
        static std::set<std::string> const control{"if", "for", "while", "switch", "try"};
        if (control.contains(name))
            throw Unsupported{"conditions and loops are not supported"};
        // A second function is a helper; a call to it would have been refused by now.
        if (name == "return" || (name == "function" && started_))
            return false;
        started_ = true;
        if (name == "function")
            header();
        else if (name == "define_constants")
            define_all_columns();
        else if (name != "end" && name != "endfunction")
            assignment(name);
        return true;
    }

    void header() {
        workspace_.outputs = accept("[") ? name_list() : std::vector{take_name()};
        expect("=");
        take_name();
        if (accept("("))
            expect(")");
    }

    void define_all_columns() {
        for (auto const& [function, constants] : column_names())
            for (auto const& [name, value] : constants)
                workspace_.variables[name] = Matrix::scalar(value);
    }

    void define_columns(std::vector<std::string> const& names) {
        expect("=");
        std::string const function = take_name();
        if (accept("("))
            expect(")");
        auto const found = column_names().find(function);
        if (found == column_names().end() || names.size() > found->second.size())
            throw Unsupported{
                fmt::format("{} is not a known function with {} results", in_quotes(function), names.size())};
        for (std::size_t i = 0; i < names.size(); ++i)
            workspace_.variables[names[i]] = Matrix::scalar(found->second[i].second);
    }

    void assignment(std::string const& name) {
        bool const is_indexed = token_.is("(");
        if (!is_indexed && !token_.is("="))
            throw Unsupported{"only assignments are supported"};
        auto const existing = workspace_.variables.find(name);
        Matrix const nothing;
        Subscripts const subscripts =
            is_indexed ? arguments(existing == workspace_.variables.end() ? &nothing : &existing->second)
                       : Subscripts{};
        if (!accept("="))
            throw Unsupported{"only assignments are supported"};
        bool const is_literal = token_.is("[");
        Matrix value = expression();
        Matrix& target = workspace_.variables[name];
        std::size_t const size_before = target.values.size();
        if (!is_indexed)
            target = std::move(value);
        else if (is_literal && value.is_numeric() && value.values.empty())
            erase(target, subscripts);
        else
            assign(target, subscripts, value);
        if (is_indexed && (target.values.size() != size_before ||
                           std::ranges::count(subscripts, false, &std::optional<Matrix>::has_value) > 0))
            values_computed_ += target.values.size() / 20 +
                                (target.values.size() > size_before ? target.values.size() - size_before : 0);
    }

    /// A list in parentheses. If they index `indexed`, `end` is its extent and a colon is all of it.
    Subscripts arguments(Matrix const* indexed) {
        bool const outer_brackets = std::exchange(in_brackets_, false);
        auto const outer_end = end_value_;
        expect("(");
        Subscripts list;
        while (!accept(")")) {
            if (!list.empty())
                expect(",");
            if (indexed)
                end_value_ = list.empty() ? (more_arguments_follow() ? indexed->rows : indexed->values.size())
                                          : indexed->columns;
            list.push_back(indexed && accept(":") ? std::nullopt : std::optional{expression()});
        }
        end_value_ = outer_end;
        in_brackets_ = outer_brackets;
        return list;
    }

    bool more_arguments_follow() const {
        Lexer ahead = lexer_;
        int depth = 0;
        for (Token token = token_; token.kind != TokenKind::file_end && depth >= 0; token = ahead.next()) {
            if (depth == 0 && token.is(","))
                return true;
            depth += token.is("(") || token.is("[") ? 1 : (token.is(")") || token.is("]") ? -1 : 0);
        }
        return false;
    }

    Matrix expression() {
        return nested([&] { return binary(0); });
    }

    Matrix binary(std::size_t level) {
        if (level == operator_levels().size())
            return unary(true);
        Matrix left = binary(level + 1);
        while (token_.kind == TokenKind::symbol &&
               std::ranges::count(operator_levels()[level], token_.text) > 0) {
            if (in_brackets_ && token_.blank_before && !token_.blank_after &&
                (token_.is("+") || token_.is("-")))
                break;
            std::string const symbol = token_.text;
            advance();
            Matrix const right = binary(level + 1);
            if (symbol != ":")
                left = spend(apply_operator(symbol, left, right));
            else if (accept(":"))
                left =
                    spend(Matrix::range(left.as_scalar(), right.as_scalar(), binary(level + 1).as_scalar()));
            else
                left = spend(Matrix::range(left.as_scalar(), 1, right.as_scalar()));
        }
        return left;
    }

    /// A sign binds looser than a power before it, as in -2^2, and tighter after it, as in 2^-2.
    Matrix unary(bool with_powers) {
        if (token_.is("-") || token_.is("+") || token_.is("~")) {
            std::string const symbol = token_.is("~") ? "==" : token_.text;
            advance();
            return spend(
                apply_operator(symbol, Matrix::scalar(0), nested([&] { return unary(with_powers); })));
        }
        Matrix value = primary();
        while (with_powers && (token_.is("^") || token_.is(".^") || token_.is("'") || token_.is(".'"))) {
            std::string const symbol = token_.text;
            advance();
            value = spend(symbol.ends_with('^') ? apply_operator(symbol, value, unary(false))
                                                : value.transposed());
        }
        return value;
    }

    Matrix primary() {
        if (token_.kind == TokenKind::number || token_.kind == TokenKind::text) {
            Matrix value = token_.kind == TokenKind::number
                               ? Matrix::scalar(token_.number)
                               : Matrix{.kind = Matrix::Kind::text, .texts = {token_.text}};
            advance();
            return value;
        }
        if (token_.is("[") || token_.is("{"))
            return spend(literal());
        if (!token_.is("("))
            return spend(named_value());
        Subscripts inner = arguments(nullptr);
        if (inner.size() != 1)
            throw Unsupported{"parentheses must hold one value"};
        return std::move(inner[0]).value_or(Matrix{});
    }

    Matrix named_value() {
        std::string const name = take_name();
        if (name == "end" && end_value_)
            return Matrix::scalar(static_cast<double>(*end_value_));
        bool const has_arguments = token_.is("(") && !(in_brackets_ && token_.blank_before);
        if (auto const variable = workspace_.variables.find(name); variable != workspace_.variables.end())
            return has_arguments ? select(variable->second, arguments(&variable->second)) : variable->second;
        auto values = mapped<Matrix>(has_arguments ? arguments(nullptr) : Subscripts{},
                                     [&](auto& argument) { return std::move(argument).value_or(Matrix{}); });
        auto result = call(name, values);
        if (!result)
            throw Unsupported{in_quotes(name) +
                              (has_arguments
                                   ? " is not a variable, nor a function that Islet can call like this"
                                   : " is not defined")};
        return std::move(*result);
    }

    Matrix literal() {
        bool const is_cells = token_.is("{");
        bool const outer_brackets = std::exchange(in_brackets_, true);
        Matrix whole{.kind = is_cells ? Matrix::Kind::cells : Matrix::Kind::numbers};
        Matrix row;
        for (advance();;) {
            bool const closes = token_.is(is_cells ? "}" : "]");
            if (closes || token_.is(";") || token_.kind == TokenKind::line_end) {
                if (!is_cells)
                    append_below(whole, std::exchange(row, {}));
                advance();
                if (closes)
                    break;
            } else if (token_.kind == TokenKind::file_end) {
                throw Unsupported{"the file ends inside a matrix"};
            } else if (!accept(",")) {
                Matrix const element = expression();
                if (is_cells)
                    whole.texts.push_back(element.kind == Matrix::Kind::text ? element.texts[0].substr(0, 200)
                                                                             : "");
                else
                    append_right(row, element);
            }
        }
        in_brackets_ = outer_brackets;
        return whole;
    }

    Lexer lexer_;
    Token token_;
    Workspace workspace_;
    int line_ = 1;
    int depth_ = 0;
    bool started_ = false;
    bool in_brackets_ = false;
    std::optional<std::size_t> end_value_;
    std::size_t values_computed_ = 0;
};

std::string line_text(std::string_view source, int line) {
    std::size_t at = 0;
    for (; line > 1 && at < source.size(); --line) {
        at = std::min(source.find_first_of("\r\n", at), source.size());
        at = std::min(source.size(), at + (source.substr(at).starts_with("\r\n") ? 2 : 1));
    }
    return std::string{trimmed(source.substr(at, source.find_first_of("\r\n", at) - at))};
}

std::string printable(std::string text) {
    bool const is_text = is_utf8(text);
    for (char& c : text)
        if (auto const byte = static_cast<unsigned char>(c); byte < 0x20 || (byte > 0x7E && !is_text))
            c = c == '\t' ? ' ' : '?';
    return text;
}

} // namespace

Workspace evaluate(std::string_view source) {
    Interpreter interpreter{source};
    try {
        return interpreter.run();
    } catch (Unsupported const& error) {
        throw InputError{"Line {} ({}) cannot be evaluated: {}. Correct it, or run the case in "
                         "MATPOWER and write it out with savecase.",
                         interpreter.line(), in_quotes(printable(line_text(source, interpreter.line()))),
                         printable(error.reason)};
    }
}

} // namespace islet::matlab
