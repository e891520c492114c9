#pragma once

#include "core/base/names.h"

#include <QStringList>
#include <QWidget>

namespace evenhand {

/// A bar for each group, divided into the shares of ordered categories. The categories' names stand above the first.
class StackedBars : public QWidget {
public:
    struct Group {
        QString name;
        Numbers shares; ///< They add up to 1. If there are none, the bar is empty.
    };

    void showGroups(QStringList categories, std::vector<Group> groups);

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    int rowHeight() const { return fontMetrics().height() + 4; }

    QStringList categories_;
    std::vector<Group> groups_;
};

} // namespace evenhand
