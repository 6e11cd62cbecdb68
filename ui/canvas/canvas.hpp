#pragma once

#include "ui/canvas/diagram_painter.hpp"
#include "ui/canvas/site_plan_layer.hpp"
#include "ui/document/document.hpp"
#include "ui/document/result_cursor.hpp"

#include <QPainterPath>
#include <QVariantAnimation>
#include <QWidget>

class QMenu;

namespace islet::ui {

class Overview;
class Tool;

inline constexpr double grid_step = 10;

/// What the palette drags onto the canvas: a Part as a number.
inline constexpr char const* part_mime_type = "application/x-islet-part";

/// The one-line diagram: it shows the document and the result, and passes gestures to the current tool.
/// canvas_keys.cpp has its keyboard, and canvas_menu.cpp its right-click menu.
class Canvas : public QWidget {
    Q_OBJECT
public:
    Canvas(Document& document, ResultCursor& cursor);
    ~Canvas() override;

    Document& document() { return document_; }
    Diagram const& diagram() const { return diagram_; }
    Viewport const& viewport() const { return viewport_; }
    /// Where the last paint put labels.
    std::vector<QRectF> const& labels() const { return labels_; }

    /// The part that clicks place; nothing to select and move.
    void use_tool(std::optional<Part> part);

    Layers layers() const { return layers_; }
    void show_layer(Layer layer, bool is_shown);
    void set_snapping(bool snaps) { snaps_ = snaps; }
    Overview& overview() { return *overview_; }
    /// The faults of the study in hand, which are crossed out unless a current restoration is on show.
    void mark_faults(std::set<std::string> ids);

    void fit();
    void zoom_by(double factor, std::optional<QPointF> about = std::nullopt);
    void pan_by(QPointF pixels);
    /// Pans, if need be, to bring an element into view.
    void reveal(ElementRef const& element);

    Shape const* shape_under(QPointF view_point) const;
    /// Generous, since it is a target to drop on.
    Shape const* nearest(Part part, QPointF view_point, std::string const& except = {}) const;
    /// In the drawing; on its grid, unless snapping is off.
    QPointF snapped(QPointF view_point) const;
    /// A point of the drawing in the project's own units.
    QPointF in_project(QPointF drawing_point) const { return drawing_point / scale_; }

    /// Shows elements as moved, without changing the project.
    void preview(Displacement const& displacement);
    void move_elements(Displacement const& displacement);
    void arrange();
    void delete_selection();
    void annotate(QPointF view_point);
    /// Of the element selected last; null if that is not drawn.
    Shape const* selected_shape() const;

signals:
    void tool_changed(std::optional<islet::ui::Part> part);
    /// What the user can do now, or why nothing happened.
    void hint(QString const& text);
    void properties_requested();
    void layers_changed();
    /// Lets others add to the menu of a right-click.
    void menu_opening(QMenu* menu, islet::ElementRef const& element);
    void menu_closing(QMenu* menu, bool is_of_element);

protected:
    bool event(QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void leaveEvent(QEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void contextMenuEvent(QContextMenuEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dragMoveEvent(QDragMoveEvent* event) override;
    void dragLeaveEvent(QDragLeaveEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    void paint_backdrop(QPainter& painter) const;
    /// Null with no result on show.
    Overlay const* overlay() const;
    void place_trucks(bool gliding);
    void add_element_entries(QMenu& menu, Shape const& shape);
    void select_toward(QPointF direction, bool extends);

    Document& document_;
    ResultCursor& cursor_;
    Diagram diagram_;
    /// How far the diagram shows the dragged elements from where they are.
    QPointF previewed_offset_;
    /// Kept from frame to frame, since it remembers each shape's look.
    mutable std::optional<Overlay> overlay_;
    SitePlanLayer plans_;
    double scale_ = 1;
    Viewport viewport_;
    /// Until the user pans or zooms, the drawing follows the size of the view.
    bool is_fitted_ = true;
    std::optional<Part> part_;
    std::unique_ptr<Tool> tool_;
    std::optional<QPointF> pan_grip_;
    std::vector<QRectF> labels_;
    Layers layers_;
    bool snaps_ = true;
    Overview* overview_;
    std::set<std::string> faults_;
    /// Each truck's way from the last period's place to this one's.
    std::map<std::string, QPainterPath> drives_;
    QVariantAnimation drive_;
};

} // namespace islet::ui
