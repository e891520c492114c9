#include "core/base/limits.h"
#include "core/base/translation.h"
#include "core/outcome/catalogue.h"
#include "core/study/key_visitor.h"
#include "core/study_file/study_keys.h"
#include <algorithm>

namespace evenhand {

namespace {

void declareRegion(KeyVisitor& keys, Region& region, CentreRecruitment& recruitment) {
    keys.add(region, &Region::name, {.name = "name", .type = KeyType::Label, .presence = Presence::Required});
    keys.add(region, &Region::centres,
             {.name = "centres",
              .presence = Presence::Required,
              .rule = within(1, limits::levels, "A region's number of centres"),
              .afterEdit = [&recruitment] { recruitment.centres = centresIn(recruitment.namedRegions); }});
}

void declareCentresAndRegions(KeyVisitor& keys, CentreRecruitment& recruitment) {
    const bool areNamed = keys.fileHasList("regions") || !recruitment.namedRegions.empty();
    Numbers usualCentres{10, 20, 40, 80, 160, 1000};
    Numbers usualRegions{1, 2, 5, 10};
    std::erase_if(usualCentres, [&](double centres) {
        return centres < recruitment.regions || centres > std::max(160, 10 * recruitment.centres);
    });
    std::erase_if(usualRegions, [&](double regions) { return regions > recruitment.centres; });

    keys.add(recruitment, &CentreRecruitment::centres,
             {.name = "centres",
              .presence = areNamed ? Presence::AlwaysWritten : Presence::Required,
              .rule = within(1, limits::levels, "The number of centres"),
              .label = Text::tr("Centres"),
              .help = Text::tr("The number of centres. They become the factor “centre”."),
              .sweep = {areNamed ? "" : "centres", usualCentres}});
    if (areNamed) {
        keys.addList(recruitment.namedRegions, {.name = "regions"},
                     [&](Region& region, size_t) { declareRegion(keys, region, recruitment); });
        if (keys.fileLacks("centres")) {
            recruitment.centres = centresIn(recruitment.namedRegions);
        }
        return;
    }
    keys.add(
        recruitment, &CentreRecruitment::regions,
        {.name = "regions",
         .presence = Presence::AlwaysWritten,
         .rule = within(1, limits::levels, "The number of regions"),
         .label = Text::tr("Regions"),
         .help = Text::tr("Regions or countries, which become the factor “region”. Give their number, to divide the "
                          "centres evenly. Or give each one's name and centres, such as France 30, Spain 20."),
         .sweep = {"regions", usualRegions}});
}

} // namespace

void declareRecruitmentKeys(KeyVisitor& keys, CentreRecruitment& recruitment, const Study& study) {
    using enum Presence;
    using limits::hugeValue;
    const double duration = recruitment.duration.value_or(0);
    const double unit = study.outcome ? outcomeKindOf(study).unitOf(*study.outcome) : 1;

    declareCentresAndRegions(keys, recruitment);
    keys.add(
        recruitment, &CentreRecruitment::opening,
        {.name = "opening",
         .presence = AlwaysWritten,
         .rule = within(0, hugeValue, "The opening period"),
         .label = Text::tr("Opening period"),
         .help = Text::tr("Each centre opens at a random time from 0 to this. Use the unit of any survival times."),
         .sweep = {"opening", multiplesOf(duration > 0 ? duration : std::max(2 * recruitment.opening, 1.0),
                                          {0, 0.25, 0.5, 0.75, 1})}});
    keys.add(recruitment, &CentreRecruitment::duration,
             {.name = "duration",
              .rule = within(1 / hugeValue, hugeValue, "The planned duration"),
              .label = Text::tr("Planned duration"),
              .help = Text::tr(
                  "The planned time from the start until the last patient enters. It gives the centres' mean rate."),
              .placeholder = Text::tr("from the rate"),
              .sweep = {recruitment.duration ? "duration" : "", multiplesOf(duration, {0.75, 1, 1.5, 2})},
              .afterEdit = [&recruitment] {
                  if (recruitment.duration) {
                      recruitment.rate.reset();
                  }
              }});
    keys.add(
        recruitment, &CentreRecruitment::rate,
        {.name = "rate",
         .rule = within(1 / hugeValue, hugeValue, "The rate"),
         .label = Text::tr("Or mean rate"),
         .help = Text::tr("The patients that an average open centre recruits per unit of time."),
         .placeholder = Text::tr("from the duration"),
         .sweep = {recruitment.rate ? "rate" : "", multiplesOf(recruitment.rate.value_or(0), {0.5, 0.75, 1, 1.5, 2}),
                   Text::tr("Mean rate of a centre")},
         .afterEdit = [&recruitment] {
             if (recruitment.rate) {
                 recruitment.duration.reset();
             }
         }});
    keys.add(recruitment, &CentreRecruitment::rateCv,
             {.name = "rate_cv",
              .presence = AlwaysWritten,
              .rule = within(0, 4, "The variation of the rates"),
              .label = Text::tr("Variation of rates"),
              .help = Text::tr("The SD of the centres' rates divided by their mean. With 0, all are equally fast. With "
                               "1, a few centres recruit many patients and many recruit few."),
              .sweep = {"rate_cv", {0, 0.5, 1, 1.5}}});
    keys.add(recruitment, &CentreRecruitment::centreSd,
             {.name = "centre_sd",
              .presence = AlwaysWritten,
              .applies = study.outcome.has_value(),
              .rule = within(0, outcomeKindOf(study).isRatio ? 5 : 1e9, "The SD of the centre effects"),
              .label = Text::tr("SD of centre effects"),
              .help = Text::tr(
                  "How much the centres' outcomes differ, on the scale of the mean, the log odds or the log hazard."),
              .sweep = {"centre_sd", multiplesOf(unit, {0, 0.15, 0.3, 0.5})}});
}

} // namespace evenhand
