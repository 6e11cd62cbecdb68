#include "io/matpower/lexer.hpp"

#include "model/text.hpp"

#include <algorithm>

namespace islet::matlab {
namespace {

bool is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

} // namespace

std::string_view Lexer::rest_of_line() const {
    return source_.substr(at_, source_.find_first_of("\r\n", at_) - at_);
}

void Lexer::pass_line_end() {
    at_ = std::min(source_.size(), at_ + (peek() == '\r' && peek(1) == '\n' ? 2 : 1));
    ++line_;
}

void Lexer::skip_block_comment() {
    for (int depth = 0; at_ < source_.size(); pass_line_end()) {
        std::string_view const line = trimmed(rest_of_line());
        depth += line == "%{" ? 1 : (line == "%}" ? -1 : 0);
        at_ += rest_of_line().size();
        if (depth == 0)
            return;
    }
}

bool Lexer::skip_blanks() {
    std::size_t const start = at_;
    for (;;) {
        if (peek() == ' ' || peek() == '\t') {
            ++at_;
        } else if (at_line_start_ && peek() == '%' && trimmed(rest_of_line()) == "%{") {
            skip_block_comment();
        } else if (peek() == '%' || peek() == '#') {
            at_ += rest_of_line().size();
        } else if (source_.substr(at_).starts_with("...")) {
            at_ += rest_of_line().size();
            pass_line_end();
        } else {
            return at_ != start;
        }
    }
}

void Lexer::read_number(Token& token) {
    std::size_t const start = at_;
    auto const skip_digits = [&] {
        while (is_digit(peek()))
            ++at_;
    };
    skip_digits();
    bool const dot_is_operator =
        peek(1) == '*' || peek(1) == '/' || peek(1) == '^' || source_.substr(at_).starts_with("...");
    if (peek() == '.' && !dot_is_operator) {
        ++at_;
        skip_digits();
    }
    std::size_t const exponent = at_ - start;
    std::size_t const sign = peek(1) == '+' || peek(1) == '-' ? 1 : 0;
    if (std::string_view{"eEdD"}.find(peek()) != std::string_view::npos && is_digit(peek(1 + sign))) {
        at_ += 1 + sign;
        skip_digits();
    }
    token.text = source_.substr(start, at_ - start);
    if (exponent < token.text.size())
        token.text[exponent] = 'e';
    auto const number = parse_number(token.text);
    if (!number || is_letter(peek()) || (peek() == '.' && is_digit(peek(1))))
        throw Unsupported{"the number " + in_quotes(token.text + peek()) + " cannot be read"};
    token.number = *number;
}

void Lexer::read_text(Token& token) {
    char const quote = source_[at_++];
    for (;; ++at_) {
        if (at_ == source_.size() || peek() == '\n' || peek() == '\r')
            throw Unsupported{"a quotation is not closed"};
        if (peek() == quote && (++at_, peek() != quote))
            return;
        token.text += peek();
    }
}

Token Lexer::next() {
    Token token;
    token.blank_before = skip_blanks();
    token.line = line_;
    char const first = peek();
    if (at_ == source_.size())
        return token;
    if (first == '\n' || first == '\r') {
        token.kind = TokenKind::line_end;
        pass_line_end();
    } else if (is_digit(first) || (first == '.' && is_digit(peek(1)))) {
        token.kind = TokenKind::number;
        read_number(token);
    } else if (is_letter(first)) {
        token.kind = TokenKind::name;
        while (is_letter(peek()) || is_digit(peek()))
            token.text += source_[at_++];
    } else if (first == '"' || (first == '\'' && (token.blank_before || !after_value_))) {
        token.kind = TokenKind::text;
        read_text(token);
    } else {
        token.kind = TokenKind::symbol;
        bool const is_pair =
            (first == '.' && std::string_view{"*/^'"}.find(peek(1)) != std::string_view::npos) ||
            (peek(1) == '=' && std::string_view{"=~<>"}.find(first) != std::string_view::npos);
        token.text = source_.substr(at_, is_pair ? 2 : 1);
        at_ += token.text.size();
    }
    token.blank_after = peek() == ' ' || peek() == '\t';
    at_line_start_ = token.kind == TokenKind::line_end;
    after_value_ = token.kind == TokenKind::number || token.kind == TokenKind::name || token.is(")") ||
                   token.is("]") || token.is("}") || token.is("'");
    return token;
}

} // namespace islet::matlab
