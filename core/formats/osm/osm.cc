#include "core/formats/osm/osm.h"

#include <osmium/io/bzip2_compression.hpp>
#include <osmium/io/pbf_input.hpp>
#include <osmium/io/xml_input.hpp>
#include <osmium/osm.hpp>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/formats/osm/extract.h"

namespace recourse {
namespace {

Tags TagsOf(const osmium::OSMObject& object) {
  return [&object](const std::string& key) {
    return Trim(object.tags().get_value_by_key(key.c_str(), ""));
  };
}

void AddWay(const osmium::Way& way, OsmExtract& extract,
            NetworkBuilder& builder) {
  const Tags tags = TagsOf(way);
  const WayRules rules = RulesOfWay(tags);
  if (!rules.why_not.empty()) {
    builder.Tally(fmt::format("ways skipped, as {}", rules.why_not));
  }
  if (rules.forward + rules.backward == 0) return;
  OsmExtract::Way& added = extract.ways.emplace_back(OsmExtract::Way{
      .id = way.id(), .highway = std::string(tags("highway")), .rules = rules});
  for (const osmium::NodeRef& node : way.nodes()) {
    added.nodes.push_back(node.ref());
    OsmExtract::Node& known = extract.nodes[node.ref()];
    // Some files put the positions on the ways.
    if (node.location().valid()) known.position = {node.lon(), node.lat()};
  }
}

void AddRelation(const osmium::Relation& relation, OsmExtract& extract,
                 NetworkBuilder& builder) {
  const Tags tags = TagsOf(relation);
  if (!tags("type").starts_with("restriction")) return;
  OsmExtract::Restriction restriction = {std::string(RestrictionOf(tags))};
  if (restriction.kind.empty()) {
    builder.Tally(
        "turn restrictions skipped, as they do not bind cars at all times");
    return;
  }
  for (const osmium::RelationMember& member : relation.members()) {
    const std::string_view role = member.role();
    const bool way = member.type() == osmium::item_type::way;
    if (role == "from" && way) restriction.from.push_back(member.ref());
    if (role == "to" && way) restriction.to.push_back(member.ref());
    if (role == "via" && way) restriction.via_way = true;
    if (role == "via" && !way) restriction.via_node = member.ref();
  }
  extract.restrictions.push_back(std::move(restriction));
}

void AddNode(const osmium::Node& node, OsmExtract& extract) {
  const auto used = extract.nodes.find(node.id());
  if (used == extract.nodes.end() || !node.location().valid()) return;
  used->second.position = {node.location().lon(), node.location().lat()};
  used->second.blocked = !node.tags().empty() && BlocksCars(TagsOf(node));
}

// Ways come first, so that only the nodes of roads are kept.
absl::Status Extract(const osmium::io::File& file, uint64_t most_bytes,
                     OsmExtract& extract, NetworkBuilder& builder) {
  namespace kinds = osmium::osm_entity_bits;
  // The library's own pool would outlive the import.
  osmium::thread::Pool pool(2);
  for (const kinds::type wanted : {kinds::way | kinds::relation, kinds::node}) {
    osmium::io::Reader reader(file, wanted, osmium::io::read_meta::no, pool);
    uint64_t bytes = 0;
    while (const osmium::memory::Buffer buffer = reader.read()) {
      bytes += buffer.committed();
      if (bytes > most_bytes) {
        return Exhausted("the map, unpacked, is over the limit of {} bytes",
                         most_bytes);
      }
      for (const auto& way : buffer.select<osmium::Way>()) {
        if (way.visible()) AddWay(way, extract, builder);
      }
      for (const auto& relation : buffer.select<osmium::Relation>()) {
        if (relation.visible()) AddRelation(relation, extract, builder);
      }
      for (const auto& node : buffer.select<osmium::Node>()) {
        if (node.visible()) AddNode(node, extract);
      }
    }
    reader.close();
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status ReadOsm(const ByteSource& source, const std::string& format,
                     const Importer& importer) {
  const uint64_t most_bytes = importer.options.text.max_bytes;
  std::string bytes;
  while (true) {
    RECOURSE_ASSIGN_OR_RETURN(const std::string_view piece, source());
    if (piece.empty()) break;
    bytes += piece;
    if (bytes.size() > most_bytes) {
      return Exhausted("the file, unpacked, is over the limit of {} bytes",
                       most_bytes);
    }
  }
  // XML may not start with white space.
  const std::string_view content =
      format == "osm" && bytes.find('\0') == bytes.npos ? Trim(bytes) : bytes;
  OsmExtract extract;
  try {
    RECOURSE_RETURN_IF_ERROR(
        Extract(osmium::io::File(content.data(), content.size(), format),
                most_bytes, extract, importer.builder));
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    return Invalid("cannot read the map: {}", Printable(error.what()));
  }
  return BuildRoads(std::move(extract), importer.builder);
}

}  // namespace recourse
