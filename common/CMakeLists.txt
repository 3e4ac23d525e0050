subfloor_library(subfloor_common
  SOURCES arrays/*.cc channel/*.cc code/*.cc decoder/*.cc estimate/*.cc field/*.cc formats/*.cc
          formats/*/*.cc recipes/*.cc sets/*.cc stats/*.cc text/*.cc tune/*.cc
  LINKS absl::str_format absl::strings Boost::headers Eigen3::Eigen PkgConfig::matio
        PkgConfig::libzip pugixml::pugixml ZLIB::ZLIB)
foreach(standard ccsds dvbs2 ethernet nr wifi wimax)
  subfloor_embed(subfloor_common recipes/tables/${standard}.txt)
endforeach()

if(NOT SUBFLOOR_PROGRAM)
  return()
endif()

# The edge between the schema and the mathematics, for the server, worker and client alike.
subfloor_library(subfloor_wire LIGHT
  SOURCES wire/*.cc wire/*/*.cc
  LINKS subfloor_common subfloor_proto OpenSSL::Crypto)

# Results as text, plots and pages, for the client and the coordinator's live page.
subfloor_library(subfloor_report LIGHT
  SOURCES report/*/*.cc
  LINKS subfloor_wire absl::time yaml-cpp)
target_link_libraries(subfloor_report PRIVATE PkgConfig::rsvg)
subfloor_embed(subfloor_report report/files/page.css)
