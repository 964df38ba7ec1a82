# The scripts are joined in this order, so each comes after those it imports.
set(web
  page.html page.css
  dom.js format.js scale.js palette.js distributions.js graph.js rule.js
  camera.js field.js pen.js layers.js markers.js gestures.js map.js legend.js
  player.js summary.js policy.js standings.js sweep.js main.js)
list(TRANSFORM web PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/web/)
set(embedded ${PROJECT_BINARY_DIR}/generated/view/page_template.cc)
add_custom_command(OUTPUT ${embedded}
  COMMAND ${CMAKE_COMMAND} "-DFILES=${web}" -DOUTPUT=${embedded}
          -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
  DEPENDS ${web} embed.cmake VERBATIM)
set_source_files_properties(${embedded} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

recourse_library(view
  SOURCES export.cc inquiry.cc page.cc policy_page.cc portrait.cc positions.cc
          probe.cc rule.cc sample.cc stress.cc ${embedded}
  USES recourse::evaluation)
