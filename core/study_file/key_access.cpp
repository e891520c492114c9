#include "core/study_file/key_access.h"

#include "core/outcome/catalogue.h"
#include "core/study/keywords.h"
#include "core/study_file/study_keys.h"

#include <QRegularExpression>

namespace evenhand {

namespace {

class KeyWalker final : public KeyVisitor {
public:
    KeyWalker(const std::string& wanted, const KeyValueHandler& handler) : wanted_(wanted), handler_(handler) {}

private:
    bool mayHoldWanted(const std::string& place) const {
        return liesWithin(place, wanted_) || liesWithin(wanted_, place);
    }

    bool visitValue(const Key& key, KeyValue& value) override {
        const std::string place = placeOfKey(key);
        return liesWithin(place, wanted_) && handler_(place, key, value);
    }

    void visitObject(const Key& key, bool exists, const std::function<void()>& declare) override {
        KeyVisitor::visitObject(key, exists && mayHoldWanted(placeOfKey(key)), declare);
    }

    void visitList(const Key& key, size_t size, const std::function<void(size_t)>& declareItem) override {
        KeyVisitor::visitList(key, mayHoldWanted(placeOfKey(key)) ? size : 0, [&](size_t index) {
            if (mayHoldWanted(place())) {
                declareItem(index);
            }
        });
    }

    const std::string& wanted_;
    const KeyValueHandler& handler_;
};

/// Acts as if a file had every object, one item in every list, and the keys in `stated`.
class KeyCollector final : public KeyVisitor {
public:
    KeyCollector(std::vector<PlacedKey>& collected, const KeyValue& outcomeType, Names stated)
        : collected_(collected), outcomeType_(outcomeType), stated_(std::move(stated)) {}

    bool fileHas(const std::string& name) override { return contains(stated_, name); }
    bool fileHasList(const std::string& name) override { return fileHas(name); }

private:
    bool visitValue(const Key& key, KeyValue& value) override {
        const std::string place = withAnyPosition(placeOfKey(key));
        if (std::ranges::find(collected_, place, &PlacedKey::place) == collected_.end()) {
            collected_.push_back({place, key, value});
            collected_.back().key.afterEdit = nullptr;
        }
        const bool choosesOutcome = place == "outcome.type";
        if (choosesOutcome) {
            value = outcomeType_;
        }
        return choosesOutcome;
    }

    void visitObject(const Key& key, bool /*exists*/, const std::function<void()>& declare) override {
        KeyVisitor::visitObject(key, true, declare);
    }

    void visitList(const Key& key, size_t /*size*/, const std::function<void(size_t)>& declareItem) override {
        KeyVisitor::visitList(key, 1, declareItem);
    }

    std::vector<PlacedKey>& collected_;
    const KeyValue& outcomeType_;
    Names stated_;
};

Numbers numbersIn(const KeyValue& value) {
    if (const auto* number = std::get_if<double>(&value)) {
        return {*number};
    }
    const auto* numbers = std::get_if<Numbers>(&value);
    return numbers ? *numbers : Numbers();
}

std::vector<PlacedKey> collectEveryKey() {
    // Each of these keys makes the reader take another form of its object.
    const std::vector<Names> forms{{}, {"file", "hazards", "at_least"}, {"event_rate", "regions"}};
    std::vector<PlacedKey> collected;
    for (const std::string& outcomeType : outcomeKeys()) {
        for (const Names& stated : forms) {
            Study study;
            const KeyValue type = outcomeType;
            KeyCollector collector(collected, type, stated);
            declareStudyKeys(collector, study);
        }
    }
    return collected;
}

} // namespace

void forEachKey(Study& study, const std::string& place, const KeyValueHandler& handler) {
    KeyWalker walker(place, handler);
    declareStudyKeys(walker, study);
}

std::vector<PlacedKey> keysWithin(Study study, const std::string& place) {
    std::vector<PlacedKey> keys;
    forEachKey(study, place, [&keys](const std::string& own, const Key& key, const KeyValue& value) {
        keys.push_back({own, key, value});
        keys.back().key.afterEdit = nullptr;
        return false;
    });
    return keys;
}

std::optional<KeyValue> valueAt(const Study& study, const std::string& place) {
    const std::vector<PlacedKey> found = keysWithin(study, place);
    if (found.empty() || !found.front().key.applies) {
        return std::nullopt;
    }
    return found.front().value;
}

void setValueAt(Study& study, const std::string& place, const KeyValue& value) {
    std::function<void()> afterEdit;
    forEachKey(study, place, [&](const std::string&, const Key& key, KeyValue& held) {
        held = value;
        afterEdit = key.afterEdit;
        return true;
    });
    if (afterEdit) {
        afterEdit();
    }
}

Problems valuesOutOfRange(const Study& study) {
    Problems problems;
    Study visited = study;
    forEachKey(visited, "", [&problems](const std::string& place, const Key& key, const KeyValue& value) {
        if (!key.rule || !key.applies) {
            return false;
        }
        for (const double number : numbersIn(value)) {
            if (const std::optional<std::string> message = key.rule(number)) {
                problems.push_back({place, *message});
                break;
            }
        }
        return false;
    });
    return problems;
}

const std::vector<PlacedKey>& everyKey() {
    static const std::vector<PlacedKey> keys = collectEveryKey();
    return keys;
}

const Key& declarationAt(const std::string& place) {
    const auto found = std::ranges::find(everyKey(), withAnyPosition(place), &PlacedKey::place);
    if (found == everyKey().end()) {
        throw std::logic_error("No key is declared at " + place);
    }
    return found->key;
}

std::string withAnyPosition(const std::string& place) {
    static const QRegularExpression position(R"(\[\d+\])");
    return QString::fromStdString(place).replace(position, "[*]").toStdString();
}

} // namespace evenhand
