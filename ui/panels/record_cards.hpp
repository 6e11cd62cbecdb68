#pragma once

#include "ui/panels/field_row.hpp"
#include "ui/panels/records_editor.hpp"

class QComboBox;
class QVBoxLayout;

namespace islet::ui {

/// A study's table that is too wide for rows, such as its candidates: a small form for each element.
class RecordCards : public QWidget {
    Q_OBJECT
public:
    RecordCards(Field const& field, Project const& project, RecordsEditor::Submit submit);

    void show_records(Records const& records);
    /// Stores what is being typed. False if it is refused.
    bool commit();

signals:
    void variation_requested(islet::ui::Variety variety, std::string const& element, std::string const& key);

private:
    void add_card(std::size_t index);
    void offer_candidates();
    void store(std::size_t index, Field const& column, Value const& value);

    Field const& field_;
    Project const& project_;
    RecordsEditor::Submit submit_;
    Records records_;
    std::vector<std::string> titles_;
    /// Each with the position of its record.
    std::vector<std::pair<FieldRow*, std::size_t>> rows_;
    QVBoxLayout* cards_;
    QComboBox* adder_ = nullptr;
};

} // namespace islet::ui
