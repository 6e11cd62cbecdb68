#pragma once

// The clipboard holds elements as a project in JSON, so they pass between windows and into a text editor.
// Each function throws an InputError that says why it did nothing.
namespace islet::ui {

class Canvas;

void copy_selection(Canvas& canvas);
/// Asks first if more would go than the clipboard takes.
void cut_selection(Canvas& canvas);
/// Under the pointer if that is on the drawing; equipment alone goes on the selected bus.
void paste_clipboard(Canvas& canvas);
void duplicate_selection(Canvas& canvas);

} // namespace islet::ui
