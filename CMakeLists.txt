cmake_minimum_required(VERSION 3.20)
project(done_cpta_ros)

option(BUILT_BY_PIP "Leave the Python package and the done-cpta command to setup.py" OFF)
option(DONE_CPTA_FETCH_NUMBA "Where there is no Numba, have pip put one inside this package" ON)
option(DONE_CPTA_PRECOMPILE "Compile the planner now, and not at its first start" ON)

find_package(ament_cmake REQUIRED)
find_package(ament_cmake_python REQUIRED)
find_package(rosidl_default_generators REQUIRED)

set(message_dependencies action_msgs builtin_interfaces geometry_msgs std_msgs)
foreach(package IN LISTS message_dependencies ITEMS service_msgs unique_identifier_msgs)
  # Services use service_msgs in every distribution but Humble, which does not have it.
  find_package(${package} QUIET)
endforeach()

# The ROS wheels on PyPI name include folders of the machine that built them.
get_directory_property(imported_targets IMPORTED_TARGETS)
list(FILTER imported_targets INCLUDE REGEX "__rosidl_generator_py$")
foreach(target IN LISTS imported_targets)
  get_target_property(folders ${target} INTERFACE_INCLUDE_DIRECTORIES)
  if(folders)
    foreach(folder IN LISTS folders)
      if(NOT EXISTS "${folder}")
        list(REMOVE_ITEM folders "${folder}")
      endif()
    endforeach()
    set_target_properties(${target} PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${folders}")
  endif()
endforeach()

if(BUILT_BY_PIP)
  # The wheels have no rclcpp to use the C++ type support, which is most of the compile time.
  list(FILTER AMENT_EXTENSIONS_rosidl_generate_idl_interfaces EXCLUDE REGEX "^rosidl_typesupport.*_cpp:")
endif()

file(GLOB interfaces CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}"
  action/*.action msg/*.msg srv/*.srv)
rosidl_generate_interfaces(${PROJECT_NAME} ${interfaces} DEPENDENCIES ${message_dependencies})

# Most of the build is reading the same C++ headers for each message. Only the pinned wheels'
# generators are known to give sources that compile as one.
if(BUILT_BY_PIP)
  foreach(support c fastrtps_c)
    set_target_properties(${PROJECT_NAME}__rosidl_typesupport_${support}
      PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  endforeach()
endif()

if(BUILT_BY_PIP)
  set(interpreter "/usr/bin/env python3")  # a wheel is installed elsewhere than it is built
else()
  get_executable_path(interpreter Python3::Interpreter CONFIGURE)
endif()

# An executable that calls `main` of a module of the package, with the given arguments first.
function(add_python_executable name destination module)
  set(call "main()")
  if(ARGN)
    set(call "main([\"${ARGN}\", *sys.argv[1:]])")
  endif()
  configure_file(resource/executable.py.in "executables/${name}" @ONLY
    FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
  install(PROGRAMS "${PROJECT_BINARY_DIR}/executables/${name}" DESTINATION ${destination})
endfunction()

add_python_executable(allocator lib/${PROJECT_NAME} cli.main run)
add_python_executable(fleet lib/${PROJECT_NAME} cli.main fleet)
add_python_executable(follower lib/${PROJECT_NAME} cli.main follow)
add_python_executable(vda5050 lib/${PROJECT_NAME} cli.main vda5050)
add_python_executable(web lib/${PROJECT_NAME} cli.main web)
foreach(node IN ITEMS diff_drive orders turtles)
  add_python_executable(${node} lib/${PROJECT_NAME} nodes.sim.${node})
endforeach()

if(NOT BUILT_BY_PIP)
  add_python_executable(done-cpta bin cli.main)
  install(DIRECTORY config launch DESTINATION share/${PROJECT_NAME} PATTERN __pycache__ EXCLUDE)

  if(BUILD_TESTING)
    find_package(ament_cmake_pytest REQUIRED)
    ament_add_pytest_test(pytest test TIMEOUT 1800 WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}")
  endif()
endif()

ament_export_dependencies(rosidl_default_runtime)
ament_package()

if(NOT BUILT_BY_PIP)
  # ament_python_install_package would clash with the generated package of the same name. Our
  # __init__.py must replace the generated, empty one, which Lyrical installs in ament_package.
  install(DIRECTORY ${PROJECT_NAME} DESTINATION "${PYTHON_INSTALL_DIR}" PATTERN __pycache__ EXCLUDE)

  if(NOT CMAKE_CROSSCOMPILING)
    install(CODE "
      execute_process(COMMAND
        \"${interpreter}\" \"${PROJECT_SOURCE_DIR}/resource/prepare_install.py\"
        \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}/${PYTHON_INSTALL_DIR}/${PROJECT_NAME}\"
        $<$<BOOL:${DONE_CPTA_FETCH_NUMBA}>:--fetch> $<$<BOOL:${DONE_CPTA_PRECOMPILE}>:--compile>)")
  endif()
endif()
