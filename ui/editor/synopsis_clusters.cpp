#include "ui/editor/synopsis_clusters.h"

#include "core/base/files.h"
#include "core/base/translation.h"
#include "core/cohort/cluster_roles.h"
#include "core/cohort/cohort_reader.h"
#include "core/tables/column_values.h"
#include "ui/editor/synopsis_fields.h"
#include "ui/editor/table_loading.h"
#include "ui/widgets/field_grid.h"
#include "ui/widgets/flow_layout.h"
#include "ui/widgets/look.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"

#include <QCheckBox>
#include <QPushButton>

namespace evenhand {
namespace {

QPushButton* plainButton(const FieldName& name) {
    auto* button = new QPushButton(name.label);
    nameWidget(button, name);
    button->setAutoDefault(false);
    return button;
}

} // namespace

SynopsisClusters::SynopsisClusters() : grid_(new FieldGrid(this)) {
    addListRows();
    addSizeRow();
    icc_ = synopsisField({Text::tr("ICC"), {}, "clusters.icc"}, {}, Text::tr("such as 0.05"));
    grid_->addRow(
        icc_->accessibleName(),
        sideBySide({withDigits(12, icc_), quietLabel(Text::tr("the intracluster correlation of the outcome"))}));
    explained_ = synopsisField({Text::tr("Explained share"),
                                Text::tr("At 0%, the variables do not predict the outcome, so balance adds no power."),
                                "clusters.explained"},
                               {}, "0%");
    grid_->addRow(Text::tr("Variables explain"),
                  sideBySide({withDigits(7, explained_), quietLabel(Text::tr("of the variance between clusters"))}));
    showTable();
}

void SynopsisClusters::addListRows() {
    count_ = synopsisField({Text::tr("Clusters"), Text::tr("In all arms together."), "clusters.count"}, {});
    QPushButton* open = plainButton(
        {Text::tr("Load a List…"), Text::tr("A spreadsheet with one row for each cluster."), "clusters.load"});
    QPushButton* paste = plainButton(
        {Text::tr("Paste"), Text::tr("Cells that you have copied, with their headings."), "clusters.paste"});
    const PathHandler loadPath = [this](const QString& path) { load(path); };
    connect(open, &QPushButton::clicked, this,
            [this, loadPath] { chooseFileToOpen(window(), Text::tr("Load the Clusters"), tableFilter(), loadPath); });
    connect(paste, &QPushButton::clicked, this,
            [this, loadPath] { pasteTable(window(), Text::tr("cluster"), loadPath); });
    grid_->addRow(count_->accessibleName(),
                  sideBySide({withDigits(7, count_), open, paste, countHint_ = quietLabel()}));

    names_ = synopsisChoice({Text::tr("Named by"), {}, "clusters.column"}, {});
    names_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    connect(names_, &QComboBox::activated, this, &SynopsisClusters::offerVariables);
    grid_->addRow(names_->accessibleName(), sideBySide({names_}));
    variables_ = new QWidget;
    variables_->setLayout(new FlowLayout(nullptr));
    grid_->addRow(Text::tr("Balance"), variables_);
}

void SynopsisClusters::addSizeRow() {
    size_ = synopsisField({Text::tr("Patients each"),
                           Text::tr("The mean number of patients in a cluster who give an outcome."), "clusters.size"},
                          {});
    sizeCv_ = synopsisField(
        {Text::tr("CV of sizes"), Text::tr("The SD of the sizes, divided by their mean."), "clusters.size_cv"}, {},
        "0");
    statedSize_ =
        sideBySide({withDigits(7, size_), quietLabel(Text::tr("on average, with a CV of")), withDigits(4, sizeCv_)});
    sizeFrom_ = synopsisChoice({Text::tr("Sizes from"),
                                Text::tr("Use a column only if it counts the patients who will give an outcome."),
                                "clusters.size_from"},
                               {});
    sizeFrom_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    connect(sizeFrom_, &QComboBox::currentIndexChanged, this,
            [this](int index) { statedSize_->setEnabled(index <= 0); });
    grid_->addRow(size_->accessibleName(), sideBySide({statedSize_, sizeFrom_}));
}

void SynopsisClusters::load(const QString& path) {
    loadTable(window(), path.toStdString(), {},
              [this](const std::shared_ptr<const Table>& table, const TableOptions& options) {
                  table_ = table;
                  options_ = options;
                  showTable();
                  emit changed();
              });
}

void SynopsisClusters::showTable() {
    count_->setEnabled(!hasFile());
    countHint_->setText(hasFile() ? Text::tr("from %1").arg(toQt(fileNameOf(table_->path)))
                                  : Text::tr("Leave it empty, and the power gives it."));
    grid_->setRowVisible(names_->parentWidget(), hasFile());
    grid_->setRowVisible(variables_, hasFile());
    sizeFrom_->setVisible(hasFile());
    if (hasFile()) {
        const QStringList columns = toQt(namesOf(table_->columns));
        names_->clear();
        names_->addItems(QStringList{Text::tr("(the row's number)")} + columns);
        names_->setCurrentIndex(static_cast<int>(columns.indexOf(toQt(proposeClusterColumn(*table_)))) + 1);
        offerVariables();
    }
}

void SynopsisClusters::offerVariables() {
    const std::string column = names_->currentIndex() > 0 ? names_->currentText().toStdString() : "";
    count_->setText(
        QString::number(column.empty() ? table_->rows() : distinctValuesOf(table_->column(column, "")).size()));
    proposed_ = withTableOptions(proposeClusterVariables(*table_, column), options_);
    qDeleteAll(variables_->findChildren<QCheckBox*>());
    const auto add = [this](const std::string& name, const QString& kind) {
        auto* box = withLook(Look::Chip, new QCheckBox(plainButtonText(QString("%1 (%2)").arg(toQt(name), kind))));
        nameWidget(box, {toQt(name), Text::tr("The designs balance it, and the analysis adjusts for it."),
                         "clusters.variable:" + name});
        box->setChecked(true);
        connect(box, &QCheckBox::clicked, this, &SynopsisClusters::changed);
        variables_->layout()->addWidget(box);
    };
    sizeFrom_->clear();
    sizeFrom_->addItem(Text::tr("(or from a column)"));
    for (const std::string& name : proposed_.covariates) {
        add(name, Text::tr("number"));
        sizeFrom_->addItem(Text::tr("from %1").arg(toQt(name)));
    }
    for (const FileFactor& factor : proposed_.factors) {
        add(factor.name, toQt(counted(distinctValuesOf(table_->column(factor.name, "")).size(), "level")));
    }
}

FilePopulation SynopsisClusters::chosenColumns() const {
    const auto isUnticked = [this](const std::string& name) {
        return !variables_->findChild<QCheckBox*>("clusters.variable:" + toQt(name))->isChecked();
    };
    FilePopulation file = proposed_;
    std::erase_if(file.covariates, isUnticked);
    std::erase_if(file.factors, [&](const FileFactor& factor) { return isUnticked(factor.name); });
    file.fingerprint = table_->fingerprint;
    return file;
}

void SynopsisClusters::readInto(Synopsis& synopsis) const {
    Clusters& clusters = synopsis.clusters.emplace();
    synopsis.sizes = readField(count_, readWholeNumbers);
    if (hasFile()) {
        synopsis.clusterFile = chosenColumns();
        clusters.column = names_->currentIndex() > 0 ? names_->currentText().toStdString() : "";
    }
    if (sizeFrom_->currentIndex() > 0) {
        clusters.sizeFrom = proposed_.covariates[static_cast<size_t>(sizeFrom_->currentIndex() - 1)];
    } else {
        clusters.size = readField(size_, readNumber);
        clusters.sizeCv = readFieldIfTyped(sizeCv_, readNumber).value_or(0);
    }
    clusters.icc = readField(icc_, readShare);
    clusters.explained = readFieldIfTyped(explained_, readPercentage).value_or(0);
}

void SynopsisClusters::showSizesOf(const Study* study) {
    count_->setPlaceholderText(study ? QString::number(study->scenarios.front().n) : QString());
}

} // namespace evenhand
