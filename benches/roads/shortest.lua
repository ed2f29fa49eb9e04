-- An OSRM profile for the shortest legal drive. OSRM reads the turn restrictions itself; this only says which roads
-- are open. With TURN_RULES=off, restrictions and destination-only roads are both ignored.
api_version = 4

local has_turn_rules = os.getenv("TURN_RULES") ~= "off"
local modes = { "motorcar", "motor_vehicle", "vehicle" }

local function set(words)
  local members = {}
  for word in words:gmatch("%S+") do members[word] = true end
  return members
end

local streets = set([[motorway motorway_link trunk trunk_link primary primary_link secondary secondary_link
  tertiary tertiary_link unclassified residential living_street service road]])
local paths = set("track path footway pedestrian cycleway busway")
local allowed = set("yes designated permissive official public discouraged")
local destination = set("destination customers")
local gates = set("no yes gate lift_gate swing_gate toll_booth border_control cattle_grid entrance height_restrictor")
local low_kerbs = set("lowered flush")

-- "yes", "destination" or "no" by the first of `keys` that is present, or nil.
local function access(object, keys)
  for _, key in ipairs(keys) do
    local values = object:get_value_by_key(key)
    if values and values ~= "unknown" then
      local verdict = "no"
      for value in values:gmatch("[^; ]+") do
        if allowed[value] then return "yes" end
        if destination[value] then verdict = "destination" end
      end
      return verdict
    end
  end
end

local access_keys = { "motorcar", "motor_vehicle", "vehicle", "access" }

local function setup()
  return {
    properties = {
      weight_name = "distance",
      use_turn_restrictions = has_turn_rules,
      continue_straight_at_waypoint = false,
      process_call_tagless_node = false,
    },
    restrictions = modes,
  }
end

local function process_node(_, node)
  local verdict = access(node, access_keys)
  local barrier = node:get_value_by_key("barrier")
  local is_solid = barrier and not gates[barrier] and not low_kerbs[node:get_value_by_key("kerb")]
  if verdict == "no" or (is_solid and not verdict) then
    obstacle_map:add(node, Obstacle.new(obstacle_type.barrier))
  end
end

local function process_way(_, way, result)
  local function tag(key) return way:get_value_by_key(key) end
  local verdict = access(way, access_keys)
  local names_cars = access(way, { "motorcar", "motor_vehicle" })
  local is_street = streets[tag("highway")] and tag("service") ~= "emergency_access"
  local is_ferry = tag("route") == "ferry" and (names_cars or not (tag("foot") or tag("bicycle")))
  local is_road = is_street or is_ferry or (paths[tag("highway")] and names_cars)
  local is_blocked = tag("area") == "yes" or tag("smoothness") == "impassable" or tag("oneway") == "reversible"
  if not is_road or is_blocked or verdict == "no" then return end

  local is_implied = tag("junction") == "roundabout" or tag("junction") == "circular" or tag("highway") == "motorway"
  local oneway = tag("oneway") or (is_implied and "yes")
  local is_restricted = has_turn_rules and verdict == "destination"
  -- A rate of 1 makes a road's weight its length in metres.
  if oneway ~= "-1" then
    result.forward_mode = mode.driving
    result.forward_speed = 36
    result.forward_rate = 1
    result.forward_restricted = is_restricted
  end
  if oneway ~= "yes" and oneway ~= "1" and oneway ~= "true" then
    result.backward_mode = mode.driving
    result.backward_speed = 36
    result.backward_rate = 1
    result.backward_restricted = is_restricted
  end
end

-- OSRM cannot forbid through traffic, so entering a destination-only road costs as much as a turn can.
local function process_turn(_, turn)
  if turn.target_restricted and not turn.source_restricted then
    turn.weight = constants.max_turn_weight
  end
end

return { setup = setup, process_node = process_node, process_way = process_way, process_turn = process_turn }
