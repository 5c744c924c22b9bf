# What is installed, and the Debian package of it. Everything finds the rest by relative paths.
include(CMakePackageConfigHelpers)

# Libraries from outside the system's folders, such as conda's, are found where they were at the build.
foreach(target mdpworm mdp mdp_python)
  if(TARGET ${target})
    set_target_properties(${target} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  endif()
endforeach()

if(SKBUILD)  # a wheel, whose other files pyproject.toml names
  install(TARGETS mdpworm DESTINATION ${SKBUILD_SCRIPTS_DIR})
  install(TARGETS mdp_python DESTINATION mdpworm)
  return()
endif()

set(MDP_INSTALL_PYTHONDIR lib/python3/dist-packages CACHE STRING "Where the Python package goes, within the prefix")
set(data_dir ${CMAKE_INSTALL_DATADIR}/mdpworm)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/mdpworm)

# One launcher of the report for the build tree, and one to install.
file(RELATIVE_PATH PACKAGE_FROM_BIN ${PROJECT_BINARY_DIR} ${PROJECT_SOURCE_DIR}/analysis)
configure_file(cmake/mdpworm-report.in mdpworm-report @ONLY)
file(RELATIVE_PATH PACKAGE_FROM_BIN /${CMAKE_INSTALL_BINDIR} /${MDP_INSTALL_PYTHONDIR})
configure_file(cmake/mdpworm-report.in to_install/mdpworm-report @ONLY)

add_custom_command(OUTPUT config.schema.json DEPENDS mdpworm COMMAND mdpworm schema > config.schema.json)
add_custom_target(mdp_schema ALL DEPENDS config.schema.json)

install(TARGETS mdpworm)
install(PROGRAMS ${PROJECT_BINARY_DIR}/to_install/mdpworm-report TYPE BIN)
install(DIRECTORY analysis/mdpworm DESTINATION ${MDP_INSTALL_PYTHONDIR} PATTERN __pycache__ EXCLUDE)
if(TARGET mdp_python)
  install(TARGETS mdp_python DESTINATION ${MDP_INSTALL_PYTHONDIR}/mdpworm)
endif()
install(DIRECTORY configs examples DESTINATION ${data_dir})
file(GLOB study_configs CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/studies/*/*.json)
install(FILES ${study_configs} DESTINATION ${data_dir}/configs)
install(FILES ${PROJECT_BINARY_DIR}/config.schema.json scripts/slurm-job.sh DESTINATION ${data_dir})
install(DIRECTORY docs studies DESTINATION ${CMAKE_INSTALL_DOCDIR} PATTERN __pycache__ EXCLUDE)
install(FILES README.md CITATION.cff CONTRIBUTING.md LICENSE TYPE DOC)
install(FILES LICENSE TYPE DOC RENAME copyright)  # where Debian looks for it

install(DIRECTORY include/mdp TYPE INCLUDE)
install(TARGETS mdp EXPORT mdpworm)
install(EXPORT mdpworm NAMESPACE mdpworm:: FILE mdpworm-config.cmake DESTINATION ${package_dir})
write_basic_package_version_file(mdpworm-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/mdpworm-config-version.cmake DESTINATION ${package_dir})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The mdpworm project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "python3-numpy, python3-matplotlib, python3-h5py")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS openmpi-bin)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "It samples strong-coupling QCD, compact QED and pure gauge theory, and draws the results.")
include(CPack)
