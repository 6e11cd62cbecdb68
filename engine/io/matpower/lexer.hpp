#pragma once

#include <string>
#include <string_view>

// The part of the MATLAB language that case files use.
namespace islet::matlab {

enum class TokenKind { number, name, text, symbol, line_end, file_end };

struct Token {
    TokenKind kind = TokenKind::file_end;
    std::string text;
    double number = 0;
    int line = 1;
    /// Inside brackets, blanks separate elements: [1 -2] has two and [1 - 2] has one.
    bool blank_before = false;
    bool blank_after = false;

    bool is(std::string_view symbol) const { return kind == TokenKind::symbol && text == symbol; }
};

/// Why a statement cannot be evaluated; the interpreter adds the line.
struct Unsupported : std::exception {
    explicit Unsupported(std::string why) : reason{std::move(why)} {}
    char const* what() const noexcept override { return reason.c_str(); }
    std::string reason;
};

/// Skips comments and joins continued lines. Copying it saves a position.
class Lexer {
public:
    explicit Lexer(std::string_view source) : source_{source} {}

    Token next();
    int line() const { return line_; }

private:
    char peek(std::size_t ahead = 0) const {
        return at_ + ahead < source_.size() ? source_[at_ + ahead] : '\0';
    }
    std::string_view rest_of_line() const;
    void pass_line_end();
    bool skip_blanks();
    void skip_block_comment();
    void read_number(Token& token);
    void read_text(Token& token);

    std::string_view source_;
    std::size_t at_ = 0;
    int line_ = 1;
    bool at_line_start_ = true;
    bool after_value_ = false;
};

} // namespace islet::matlab
