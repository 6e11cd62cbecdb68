#pragma once

#include <QString>

#include <string_view>

namespace islet::ui {

inline QString qs(std::string_view utf8) {
    return QString::fromUtf8(utf8.data(), static_cast<qsizetype>(utf8.size()));
}

/// For tooltips, which would otherwise take a user's "<b>" for markup. Also makes them wrap.
inline QString as_tooltip(QString const& text) {
    return "<qt>" + text.toHtmlEscaped().replace('\n', "<br>") + "</qt>";
}

/// For menus, buttons and tabs, where a single ampersand would vanish.
inline QString as_caption(QString text) {
    return text.replace('&', "&&");
}

} // namespace islet::ui
