#include "ui/dialogs/sweep_dialog.hpp"

#include "model/text.hpp"
#include "ui/document/operations.hpp"
#include "ui/imports/option_form.hpp"
#include "ui/style/qt_text.hpp"
#include "ui/style/widgets.hpp"

#include <QComboBox>
#include <QDialogButtonBox>
#include <QPushButton>
#include <QVBoxLayout>

namespace islet::ui {

SweepDialog::SweepDialog(Document& document, std::string const& element, std::string const& key,
                         std::string const& study, QWidget* parent)
    : QDialog{parent}, document_{document}, varied_{{}, element, key}, target_{new QComboBox{this}},
      form_{new OptionForm{varied_}}, message_{plain_label({}, "error", true)} {
    auto* column = new QVBoxLayout{this};
    column->addWidget(target_);
    column->addWidget(form_, 1);
    column->addWidget(message_);
    Project const& project = document.project();
    std::optional<Parameter> parameter;
    for (auto const& each : project.studies) {
        Study const* swept = each.kind == "sweep" ? swept_study(project, each) : &each;
        try {
            if (!swept)
                continue;
            parameter = Parameter{project, *swept, element, key};
            target_->addItem(
                qs(swept == &each ? "In a new sweep of " + each.id : "Added to the sweep " + each.id),
                qs(each.id));
        } catch (InputError const&) {
            continue; // The number belongs to another study.
        }
    }
    if (!parameter)
        throw InputError{"No study depends on this number. Add one under Study, New study."};
    target_->setObjectName("sweep_target");
    target_->setCurrentIndex(std::max(0, target_->findData(qs(study))));
    setWindowTitle(qs("Sweep " + element + ": " + parameter->field().label));
    suggest_range(*parameter);
    Fields range{Varied::columns().begin() + 2, Varied::columns().end()};
    for (auto& field : range) {
        field.optional = false;
        if (field.required && varied_.as == Variation::value)
            field.unit = unit_text(parameter->field().unit, project.info.currency);
    }
    form_->show_fields(range);
    message_->setObjectName("sweep_message");
    auto* buttons = new QDialogButtonBox{QDialogButtonBox::Ok | QDialogButtonBox::Cancel};
    buttons->button(QDialogButtonBox::Ok)->setText("Run");
    connect(buttons, &QDialogButtonBox::accepted, this, &SweepDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    column->addWidget(buttons);
    resize(420, 230);
}

void SweepDialog::suggest_range(Parameter const& parameter) {
    Range const& range = parameter.field().range;
    double const value = parameter.value_in(document_.project()).value_or(0);
    if (parameter.varies_in(document_.project())) {
        varied_.as = Variation::factor;
        varied_.from = 0.5;
        varied_.to = 1.5;
        return;
    }
    varied_.from = value != 0 ? std::clamp(tidy(0.5 * value), range.low, range.high)
                              : std::max(0.0, range.low + (range.excludes_low ? 1 : 0));
    varied_.to = std::clamp(value != 0 ? tidy(1.5 * value) : 100, range.low, range.high);
}

void SweepDialog::add_to_project(Edit& edit) {
    sweep_ = target_->currentData().toString().toStdString();
    if (find_by_id(edit.project().studies, sweep_)->kind != "sweep") {
        Study sweep{{fresh_id(edit.project(), "studies", "sweep", true)}, "sweep"};
        sweep.settings["study"] = sweep_;
        sweep_ = edit.append("studies", sweep).id;
    }
    Records rows = SweepSettings::of(*find_by_id(edit.project().studies, sweep_)).vary;
    std::erase_if(rows, [&](Record const& row) {
        return cell_of(row, "element") == Value{varied_.element} &&
               cell_of(row, "field") == Value{varied_.field};
    });
    Record& added = rows.emplace_back();
    for (auto const& column : Varied::columns())
        if (column.required || column.get(varied_) != column.default_value)
            set_cell(added, column.key, column.get(varied_));
    if (rows.size() > 2)
        set_field(edit, {"studies", sweep_}, "one_at_a_time", true);
    set_field(edit, {"studies", sweep_}, "vary", std::move(rows));
    [[maybe_unused]] GridOfPoints const checked{edit.project(), *find_by_id(edit.project().studies, sweep_)};
    document_.select_after_edit({{"studies", sweep_}});
}

void SweepDialog::accept() {
    if (!form_->commit())
        return;
    try {
        document_.edit("Sweep " + qs(varied_.name()), [this](Edit& edit) { add_to_project(edit); });
        QDialog::accept();
    } catch (InputError const& error) {
        message_->setText(qs(error.problems().front().text));
    }
}

} // namespace islet::ui
