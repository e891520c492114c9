#include "core/base/files.h"
#include "core/study/keywords.h"
#include "core/study_file/json_node.h"
#include "core/study_file/study_file.h"
#include "core/study_file/study_keys.h"

#include <exception>
#include <fmt/format.h>
#include <utility>

namespace evenhand {

namespace {

Codes readCodes(const JsonNode& node) {
    Codes codes;
    for (const std::string& key : node.keys()) {
        codes[key] = node[key].label();
    }
    return codes;
}

CodesByFactor readCodesByFactor(const JsonNode& node) {
    CodesByFactor codes;
    for (const std::string& factor : node.keys()) {
        codes[factor] = readCodes(node[factor]);
    }
    return codes;
}

std::vector<MergedLevel> readMergedLevels(const JsonNode& node) {
    std::vector<MergedLevel> levels;
    for (const std::string& name : node.keys()) {
        levels.push_back({name, node[name].labels()});
    }
    return levels;
}

Names readLabelOrList(const JsonNode& node) {
    return node.isList() ? node.labels() : Names{node.label()};
}

LabelsByName readLabelsByName(const JsonNode& node) {
    LabelsByName labels;
    for (const std::string& name : node.keys()) {
        labels[name] = readLabelOrList(node[name]);
    }
    return labels;
}

Ratio readRatio(const JsonNode& node) {
    return wholeRatioOf(node.numbers(), node.place());
}

KeyValue readValue(const JsonNode& node, const Key& key, const std::string& folder) {
    const auto readChoice = [&key](const JsonNode& word) { return key.words[word.choice(key.words)]; };
    switch (key.type) {
    case KeyType::Flag:
        return node.flag();
    case KeyType::Number:
        return node.number();
    case KeyType::WholeNumber:
        return static_cast<double>(node.integer());
    case KeyType::Seed:
        return node.unsigned64();
    case KeyType::Text:
        return node.text();
    case KeyType::Label:
        return node.label();
    case KeyType::Path:
        return absolutePath(node.text(), folder);
    case KeyType::Choice:
        return readChoice(node);
    case KeyType::NumberList:
        return node.numbers();
    case KeyType::NumberOrList:
        return node.isList() ? node.numbers() : Numbers{node.number()};
    case KeyType::RatioParts:
        return toKeyValue(readRatio(node), {});
    case KeyType::RatioList:
        return toKeyValue(node.listOf(readRatio), {});
    case KeyType::TextList:
        return node.texts();
    case KeyType::LabelList:
        return node.labels();
    case KeyType::LabelOrList:
        return readLabelOrList(node);
    case KeyType::LabelsByName:
        return readLabelsByName(node);
    case KeyType::ChoiceList:
        return node.listOf(readChoice);
    case KeyType::TextLists:
        return node.listOf(&JsonNode::texts);
    case KeyType::MergedLevels:
        return readMergedLevels(node);
    case KeyType::Codes:
        return readCodes(node);
    case KeyType::CodesByFactor:
        return readCodesByFactor(node);
    case KeyType::OfMember:
        break;
    }
    throw std::logic_error("The key has no type: " + key.name);
}

/// Reads each declared key from a file, and refuses the keys that nothing declares.
class KeyReader final : public KeyVisitor {
public:
    explicit KeyReader(std::string folder) : folder_(std::move(folder)) {}

    void readObject(const JsonNode& node, const std::function<void()>& declare, const std::string& shorthand = {}) {
        open_.push_back({node, node.isObject() ? "" : shorthand});
        enter(node.place(), declare);
        const OpenObject object = std::move(open_.back());
        open_.pop_back();
        // An unknown key is reported first. It is often a misspelling that caused the other error.
        if (object.onlyKey.empty()) {
            node.allowOnly(object.known);
        }
        if (object.firstError) {
            std::rethrow_exception(object.firstError);
        }
    }

    bool fileHas(const std::string& name) override { return find(name).has_value(); }
    bool fileHasObject(const std::string& name) override { return fileHas(name) && find(name)->isObject(); }
    bool fileHasList(const std::string& name) override { return fileHas(name) && find(name)->isList(); }
    bool fileLacks(const std::string& name) override { return !fileHas(name); }

private:
    struct OpenObject {
        JsonNode node;
        std::string onlyKey; ///< Set if the node is no object, but the value of this key.
        Names known;
        std::exception_ptr firstError;
    };

    /// Keeps an error until the current object's keys are all known. Returns whether there was none.
    bool postponingErrors(const std::function<void()>& read) {
        const size_t depth = open_.size();
        try {
            read();
            return true;
        } catch (const InputError&) {
            open_.erase(open_.begin() + static_cast<std::ptrdiff_t>(depth), open_.end());
            if (!open_.back().firstError) {
                open_.back().firstError = std::current_exception();
            }
            return false;
        }
    }

    std::optional<JsonNode> find(const std::string& name, Presence presence = Presence::WrittenIfChanged) {
        OpenObject& object = open_.back();
        if (!object.onlyKey.empty()) {
            return name == object.onlyKey ? std::optional(object.node) : std::nullopt;
        }
        if (!contains(object.known, name)) {
            object.known.push_back(name);
        }
        std::optional<JsonNode> found = object.node.find(name);
        if (!found && presence == Presence::Required) {
            postponingErrors([&] { open_.back().node.failAsMissing(name); });
        }
        return found;
    }

    bool visitValue(const Key& key, KeyValue& value) override {
        const std::optional<JsonNode> node = find(key.name, key.presence);
        if (node && key.type == KeyType::Choice) {
            // A choice such as the method decides which other keys are known, so its error cannot wait.
            value = readValue(*node, key, folder_);
            return true;
        }
        return node && postponingErrors([&] { value = readValue(*node, key, folder_); });
    }

    void visitObject(const Key& key, bool /*exists*/, const std::function<void()>& declare) override {
        if (const std::optional<JsonNode> node = find(key.name, key.presence)) {
            postponingErrors([&] { readObject(*node, declare); });
        }
    }

    void visitList(const Key& key, size_t /*size*/, const std::function<void(size_t)>& declareItem) override {
        if (const std::optional<JsonNode> list = find(key.name, key.presence)) {
            postponingErrors([&] {
                const std::vector<JsonNode> items = list->items();
                for (size_t index = 0; index < items.size(); ++index) {
                    readObject(
                        items[index], [&] { declareItem(index); }, key.shorthand);
                }
            });
        }
    }

    std::string folder_;
    std::vector<OpenObject> open_;
};

void checkFormat(const JsonNode& root) {
    const auto format = root.find("format");
    if (format && format->integer() != keywords::format) {
        format->fail(fmt::format("This study is in format {}, and this Evenhand reads format {}. {}", format->integer(),
                                 keywords::format,
                                 format->integer() > keywords::format ? "Install a newer Evenhand." : "Write 1."));
    }
}

} // namespace

Study parseStudy(std::string_view json, const std::string& folder) {
    const JsonNode root = JsonNode::parse(json);
    if (root.find("question") && root.find("study")) {
        root.fail(
            R"(This is a lesson, not a study. On the Learn page, choose "Open a lesson file" in the list of lessons.)");
    }
    return readStudy(root, folder);
}

Study readStudy(const JsonNode& root, const std::string& folder) {
    checkFormat(root);
    Study study;
    KeyReader reader(folder);
    reader.readObject(root, [&] { declareStudyKeys(reader, study); });
    return study;
}

MeasureName readMeasureName(const JsonNode& node) {
    MeasureName name;
    KeyReader reader("");
    reader.readObject(node, [&] {
        declareMeasureName(reader, name);
        for (const std::string& other : node.keys()) {
            reader.fileHas(other); // The caller checks the object's other keys.
        }
    });
    return name;
}

} // namespace evenhand
