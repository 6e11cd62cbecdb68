#pragma once

#include "ui/document/document.hpp"
#include "ui/panels/field_row.hpp"

#include <QScrollArea>

class QGridLayout;
class QLabel;

namespace islet::ui {

/// The fields of the selected elements, or of the project when nothing is selected, straight from the field
/// tables.
class PropertyEditor : public QScrollArea {
    Q_OBJECT
public:
    explicit PropertyEditor(Document& document);

    /// Stores whatever is being typed. False if it is refused, and then that field has the focus.
    bool commit();
    /// With an empty key, the first field after the name.
    void focus_field(std::string const& key);

signals:
    void profile_requested(std::string const& id);
    void catalogue_requested();
    void tariff_requested(std::string const& grid);
    void variation_requested(islet::ui::Variety variety, std::string const& element, std::string const& key);

private:
    void refresh();
    void rebuild(std::vector<Field const*> const& fields);
    void add_title(QGridLayout& grid, Element const* element);
    void add_title_of_many(QGridLayout& grid);
    void show_problems();
    void store(Field const& field, Value const& value);

    Document& document_;
    ElementRef subject_;
    /// How many of each list are selected.
    std::map<std::string, std::size_t> counts_;
    std::vector<FieldRow*> rows_;
    QLabel* general_problems_ = nullptr;
    QLabel* description_ = nullptr;
};

} // namespace islet::ui
