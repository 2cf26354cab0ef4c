openapi: 3.1.0
info:
  title: DoNe-CPTA HTTP API
  version: "1"
  description: >-
    Orders, fleet state and operator commands of one allocator. Units are metres, seconds, radians
    and kilograms. Times are seconds on the allocator's clock, which may be simulated. Responses
    may gain fields.
servers:
  - url: /
security:
  - {}
  - token: []

paths:
  /api/orders:
    post:
      operationId: submitOrder
      summary: Submit an order
      description: >-
        Answered once the order is in the allocator's journal. Repeating a post that has an `id`
        or an `Idempotency-Key` is safe.
      parameters:
        - name: Idempotency-Key
          in: header
          description: For an order without `id`. The same key always gives the same id.
          schema: {type: string}
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Order"}
            example: {id: A1, picks: [{position: {x: 3, y: 4}, demand: 2}]}
      responses:
        "201":
          description: Accepted now.
          headers:
            Location: {description: The order's address., schema: {type: string}}
          content: &receipt
            application/json:
              schema: {$ref: "#/components/schemas/Receipt"}
        "200": {description: Accepted before., content: *receipt}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: &refused {$ref: "#/components/responses/Refused"}
    get:
      operationId: listOrders
      summary: List open orders, oldest first, and then finished ones, newest first
      parameters:
        - name: finished
          in: query
          description: How many finished orders the list holds.
          schema: {type: integer, minimum: 0, default: 100}
        - name: offset
          in: query
          description: Where in the list the answer starts.
          schema: {type: integer, minimum: 0, default: 0}
        - name: limit
          in: query
          description: At most this many in the answer. Zero, or more than 1000, means 1000.
          schema: {type: integer, minimum: 0, default: 1000}
      responses:
        "200":
          description: One page of the list.
          content:
            application/json:
              schema:
                type: object
                required: [orders, more]
                properties:
                  orders: {type: array, items: {$ref: "#/components/schemas/OrderStatus"}}
                  more: {type: boolean, description: The list goes on past this page.}
        default: *refused

  /api/orders/{id}:
    parameters:
      - name: id
        in: path
        required: true
        description: >-
          Percent-encoded. For `.` and `..`, which clients rewrite, use `/api/orders/-?id=..`.
        schema: {type: string}
    get:
      operationId: getOrder
      summary: Show where an order stands
      responses:
        "200":
          description: The order's status.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/OrderStatus"}
        "404": {$ref: "#/components/responses/NotFound"}
        default: *refused
    delete:
      operationId: cancelOrder
      summary: Cancel an order; goods on board still reach a station
      responses: &command
        "200": {$ref: "#/components/responses/Done"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        default: *refused

  /api/import:
    post:
      operationId: importOrders
      summary: Submit the orders of a CSV file or a workbook
      description: A file with a bad row submits nothing. Sending a file again is safe.
      parameters: &reading
        - name: name
          in: query
          description: What error messages call the file.
          schema: {type: string}
        - name: column
          in: query
          description: NAME=TITLE says which of the file's columns is which; NAME= reads none.
          schema: {type: array, items: {type: string}}
        - name: weight
          in: query
          description: Kilograms of each row that gives none.
          schema: {type: number}
        - name: unit_weight
          in: query
          description: Kilograms of each unit, in a row that gives a quantity and no weight.
          schema: {type: number}
        - {name: encoding, in: query, description: Of a CSV file., schema: {type: string}}
        - {name: sheet, in: query, description: Of a workbook., schema: {type: string}}
      requestBody: &file
        required: true
        content:
          text/csv:
            schema: {type: string}
          application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
            schema: {type: string, format: binary}
      responses:
        "200":
          description: The file was read, and each order has a receipt.
          content:
            application/json:
              schema:
                type: object
                required: [accepted, orders]
                properties:
                  accepted: {type: boolean, description: Every order was accepted.}
                  orders: {type: array, items: {$ref: "#/components/schemas/Receipt"}}
                  warnings: &texts {type: array, items: {type: string}}
        "422": {$ref: "#/components/responses/Invalid"}
        default: *refused

  /api/import/preview:
    post:
      operationId: previewImport
      summary: Show how a file would be read, and submit nothing
      parameters: *reading
      requestBody: *file
      responses:
        "200":
          description: What was found. An import with the same query is refused if there are problems.
          content:
            application/json:
              schema:
                type: object
                required:
                  [problems, warnings, sheets, sheet, encoding, titles, columns, orders, picks, first_picks]
                properties:
                  problems: *texts
                  warnings: *texts
                  sheets: *texts
                  sheet: {type: string, description: The one that is read.}
                  encoding: {type: string}
                  titles: *texts
                  columns:
                    type: object
                    description: The title of each column that is read.
                    additionalProperties: {type: string}
                  orders: {type: integer}
                  picks: {type: integer}
                  first_picks:
                    type: array
                    items:
                      type: object
                      required: [order, location, x, y, demand, station, priority, due_in]
        "422": {$ref: "#/components/responses/Invalid"}
        default: *refused

  /api/fleet:
    get:
      operationId: getFleet
      summary: Show robots, stations, totals and alarms
      responses:
        "200":
          description: The latest state.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/FleetState"}
        default: *refused

  /api/learned:
    get:
      operationId: getLearned
      summary: Show how long legs, picks and deliveries have been learned to take
      responses:
        "200":
          description: One entry in each list for each robot, or for each station.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Learned"}
        default: *refused

  /api/robots/{name}:
    patch:
      operationId: pauseRobot
      summary: Pause or resume a robot
      parameters: &named
        - {name: name, in: path, required: true, schema: {type: string}}
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [paused]
              properties:
                paused: {type: boolean}
                recall: {type: boolean, description: Also take back its released stops.}
      responses: *command
    delete:
      operationId: removeRobot
      summary: Forget a robot that joined
      parameters: *named
      responses: *command

  /api/reload:
    post:
      operationId: reloadSite
      summary: Have the allocator read its site file and map again
      description: The `reason` says what has changed, or why nothing has.
      responses: *command

  /api/locate:
    post:
      operationId: locateRobot
      summary: Say where a robot stands now
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [robot, x, y, yaw]
              properties:
                robot: {type: string}
                x: {type: number}
                y: {type: number}
                yaw: {type: number}
      responses: *command

  /api/stations/{name}:
    patch:
      operationId: setStation
      summary: Close or reopen a station
      parameters: *named
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [open]
              properties:
                open: {type: boolean}
      responses: *command

  /api/areas/{name}:
    patch:
      operationId: setArea
      summary: Close an aisle or other area, or reopen it
      parameters: *named
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [open]
              properties:
                open: {type: boolean}
                polygon:
                  type: array
                  items: {type: number}
                  description: Corners as x, y, x, y and so on, to close floor that the site file has no area for.
      responses:
        "200": {$ref: "#/components/responses/Done"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: *refused

  /api/off-floor:
    post:
      operationId: takeOffFloor
      summary: Say that a robot is no longer on the floor
      description: Its floor is freed, and it is paused and loses its stops. Resume it once it is back.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [robot]
              properties:
                robot: {type: string}
      responses: *command

  /api/stranded:
    post:
      operationId: resolveStranded
      summary: Deal with goods on a robot that is offline or paused
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              description: Name a robot, an order or both.
              additionalProperties: false
              required: [action]
              properties:
                robot: {type: string}
                order: {type: string}
                action: {type: string, enum: [repick, write_off]}
      responses:
        "200": {$ref: "#/components/responses/Done"}
        "409": {$ref: "#/components/responses/Conflict"}
        default: *refused

  /api/events:
    get:
      operationId: followEvents
      summary: Follow changes as server-sent events
      description: >-
        The stream opens with `reset` and the present state, then gives the newest state of each
        thing that changes. The data of `order` and `rejection` is an OrderStatus, of `fleet` a
        FleetState, of `allocator` an AllocatorState, of `route` a Route, of `domains` a Domains,
        of `lanes` a Lanes and of `traffic` a TrafficState. `site` says that /api/site has changed.
      parameters:
        - name: events
          in: query
          explode: false
          schema:
            type: array
            items: {type: string, enum: [allocator, fleet, order, rejection, route, domains, lanes, traffic, site]}
            default: [allocator, fleet, order, rejection]
        - name: Last-Event-ID
          in: header
          description: Resume after this event. Where that is not possible, `reset` comes first.
          schema: {type: string}
      responses:
        "200":
          description: The stream.
          content:
            text/event-stream:
              schema: {type: string}
        default: *refused

  /api/site:
    get:
      operationId: getSite
      summary: Show the places of the site file
      responses:
        "200":
          description: The site.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Site"}
        default: *refused

  /api/map.png:
    get:
      operationId: getMap
      summary: Show the site's map
      responses:
        "200":
          description: A pixel a cell, top row first. Grey 254 is free, 205 unknown and 0 occupied.
          content:
            image/png: {}
        "404": {$ref: "#/components/responses/NotFound"}
        default: *refused

  /api/openapi.json:
    get:
      operationId: getOpenApi
      summary: Show this description
      responses:
        "200":
          description: An OpenAPI document.
          content:
            application/json:
              schema: {type: object}
        default: *refused

  /metrics:
    get:
      operationId: getMetrics
      summary: Show Prometheus metrics
      responses:
        "200":
          description: Prometheus's text format.
          content:
            text/plain:
              schema: {type: string}
        default: *refused

components:
  securitySchemes:
    token:
      type: http
      scheme: bearer
      description: Needed when the server was started with a token.

  responses:
    Done:
      description: Carried out, now or before.
      content: &answer
        application/json:
          schema: {$ref: "#/components/schemas/Answer"}
    NotFound: {description: There is no such thing., content: *answer}
    Conflict: {description: The present state does not allow it., content: *answer}
    Invalid: {description: The content is wrong., content: *answer}
    Refused:
      description: >-
        400 malformed, 401 no token, 403 foreign Host or Origin, 408 body too slow, 413 body too
        large, 415 compressed body, 422 wrong content, 503 not now, 504 no answer from the allocator.
      content: *answer

  schemas:
    Answer:
      type: object
      required: [accepted, reason]
      properties:
        accepted: {type: boolean}
        reason: {type: string}
    Receipt:
      type: object
      required: [accepted, id, repeated, reason]
      properties:
        accepted: {type: boolean}
        id: {type: string}
        repeated: {type: boolean, description: The order had been accepted before.}
        reason: {type: string}
    Point:
      type: object
      required: [x, "y"]
      properties:
        x: {type: number}
        "y": {type: number}
    Pose:
      type: object
      required: [x, "y", yaw]
      properties:
        x: {type: number}
        "y": {type: number}
        yaw: {type: number}
    Order:
      type: object
      additionalProperties: false
      required: [picks]
      properties:
        id: {type: string, maxLength: 200, description: "Left out, the order is given one."}
        picks: {type: array, minItems: 1, maxItems: 1000, items: {$ref: "#/components/schemas/Pick"}}
        station: {type: string, description: "Left out, the planner chooses."}
        priority: {type: integer, format: int32, description: Higher goes first.}
        due_in: {type: number, minimum: 0, description: Seconds from acceptance. Zero is none.}
    Pick:
      type: object
      description: Needs a `location` or a `position`.
      additionalProperties: false
      required: [demand]
      properties:
        id: {type: string, maxLength: 200}
        location: {type: string, description: A name from the site file. It overrides `position`.}
        position: {$ref: "#/components/schemas/Point"}
        demand: {type: number, exclusiveMinimum: 0}
    OrderStatus:
      type: object
      required: [stamp, id, state, picks]
      properties:
        stamp: {type: number}
        id: {type: string}
        state:
          type: string
          enum: [queued, assigned, picking, delivered, cancelled, failed, rejected]
        reason: {type: string, description: "Why it was rejected, has failed or is held up."}
        station: {type: string, description: Empty until it is fixed.}
        priority: {type: integer}
        waited: {type: number, description: "From acceptance until `stamp`, or until it was final."}
        expected_delivery: {type: [number, "null"]}
        due: {type: [number, "null"]}
        late: {type: boolean}
        stranded: {type: number, description: Kilograms on robots that are offline.}
        surplus: {type: number, description: Kilograms delivered beyond what was ordered.}
        picks: {type: array, items: {$ref: "#/components/schemas/PickStatus"}}
    PickStatus:
      type: object
      properties:
        id: {type: string}
        state:
          type: string
          enum: [open, released, on_board, stranded, delivered, cancelled, failed, written_off]
        robot: {type: string}
        position: {$ref: "#/components/schemas/Point"}
        demand: {type: number}
    FleetState:
      type: object
      required: [stamp, site, instance, robots, stations]
      properties:
        stamp: {type: number, description: The allocator's time now.}
        site: {type: string}
        instance: {type: string, description: Changes when the allocator restarts.}
        robots: {type: array, items: {$ref: "#/components/schemas/RobotState"}}
        stations: {type: array, items: {$ref: "#/components/schemas/StationState"}}
        open_orders: {type: integer}
        open_picks: {type: integer}
        accepted: &total {type: integer, description: Since this instance started.}
        delivered: *total
        cancelled: *total
        failed: *total
        rejected: *total
        plans: *total
        orders_per_hour: &hourly {type: number, description: Over the last hour's deliveries.}
        mean_wait: *hourly
        p95_wait: *hourly
        planning_seconds: {type: number, description: What the latest plan took.}
        alarms: {type: array, items: {type: string}}
    RobotState:
      type: object
      properties:
        name: {type: string}
        state:
          type: string
          enum: [no_pose, offline, paused, stalled, charging, low_battery, working, idle]
        reason: {type: string}
        pose:
          description: Null until its first odometry.
          oneOf: [{$ref: "#/components/schemas/Pose"}, {type: "null"}]
        max_load: {type: number}
        load: {type: number}
        speed: {type: number}
        battery: {type: [number, "null"], description: From 0 to 1.}
        paused: {type: boolean, description: An operator has paused it.}
        stops: {type: integer}
        free_in: {type: [number, "null"], description: Until it has finished its released stops.}
    Learned:
      type: object
      properties:
        stamp: {type: number}
        enabled: {type: boolean}
        robots: {type: array, items: {type: string}}
        pace: &figures {type: array, items: {type: number}}
        delay: *figures
        pick_time: *figures
        legs: *figures
        stations: {type: array, items: {type: string}}
        unload_time: *figures
        changeover: *figures
        queueing: *figures
        deliveries: *figures
    StationState:
      type: object
      properties:
        name: {type: string}
        position: {$ref: "#/components/schemas/Point"}
        open: {type: boolean}
        docks: {type: integer, description: Zero is no limit.}
        inbound: {type: integer, description: Robots with a released delivery here.}
    AllocatorState:
      type: object
      properties:
        online: {type: boolean}
        instance: {type: [string, "null"]}
    Route:
      type: object
      properties:
        stamp: {type: number}
        robot: {type: string}
        revision: {type: integer}
        stops: {type: array, items: {$ref: "#/components/schemas/Stop"}}
        called_off: {type: array, items: {type: string}}
    Stop:
      type: object
      properties:
        id: {type: string}
        kind: {type: string, enum: [pick, deliver, charge, park]}
        target: {type: string}
        orders: {type: array, items: {type: string}}
        pose: {$ref: "#/components/schemas/Pose"}
        load_change: {type: number}
        eta: {type: [number, "null"], description: Seconds from the route's stamp.}
        released: {type: boolean}
        location: {type: string}
        path:
          type: array
          description: The corners of the way here, as [x, y]. Empty in the far forecast.
          items: {type: array, items: {type: number}}
    Domains:
      type: object
      description: Each waiting pick, and the robot that dominates it.
      properties:
        stamp: {type: number}
        robots: {type: array, items: {type: string}}
        x: {type: array, items: {type: number}}
        "y": {type: array, items: {type: number}}
        dominant: {type: array, items: {type: integer}, description: "An index into robots, or -1."}
    Lanes:
      type: object
      description: Lane i runs from point starts[i] to point ends[i]. A site without lanes has none.
      properties:
        stamp: {type: number}
        x: &numbers {type: array, items: {type: number}}
        "y": *numbers
        starts: {type: array, items: {type: integer}}
        ends: {type: array, items: {type: integer}}
        speeds: {type: array, items: {type: number}, description: Metres a second. Zero is no limit.}
        against:
          type: array
          items: {type: boolean}
          description: Against the flow, and so taken only to save a long way round.
        refuges: &points {type: array, items: {type: number}, description: "x, y, x, y and so on."}
    TrafficState:
      type: object
      properties:
        stamp: {type: number}
        robots: {type: array, items: {$ref: "#/components/schemas/RobotTraffic"}}
        areas: {type: array, items: {$ref: "#/components/schemas/AreaState"}}
        lost_x: *numbers
        lost_y: *numbers
        lost_seconds:
          type: array
          items: {type: number}
          description: What robots have waited at each of those places, worst first.
    RobotTraffic:
      type: object
      properties:
        name: {type: string}
        state: {type: string, enum: [moving, waiting, resting, stuck, uncoordinated, off_floor]}
        waiting_for: {type: string, description: A robot or an area. Empty for none.}
        held: *points
        reach: {type: number, description: It holds all floor within this of the line `held`.}
        ahead: *points
        waited: {type: number, description: Seconds lost to traffic since the allocator started.}
    AreaState:
      type: object
      properties:
        name: {type: string}
        polygon: *points
        speed: {type: number, description: Metres a second. Zero is no limit.}
        closed: {type: boolean}
        fixed: {type: boolean, description: "The site file closes it, so it cannot be reopened here."}
    Site:
      type: object
      properties:
        name: {type: string}
        frame: {type: string}
        map:
          type: [object, "null"]
          properties:
            width: {type: integer, description: Cells.}
            height: {type: integer, description: Cells.}
            resolution: {type: number, description: Metres a cell.}
            origin: {$ref: "#/components/schemas/Pose"}
        stations:
          type: array
          items:
            type: object
            properties:
              name: {type: string}
              position: {$ref: "#/components/schemas/Point"}
              berths: {type: array, items: {$ref: "#/components/schemas/Point"}}
        locations:
          type: array
          items:
            type: object
            properties:
              name: {type: string}
              position: {$ref: "#/components/schemas/Point"}
              needs: {type: array, items: {type: string}, description: The tags that a robot must have.}
        chargers: &places
          type: array
          items:
            type: object
            properties:
              name: {type: string}
              position: {$ref: "#/components/schemas/Point"}
        parking: *places
        robots:
          type: array
          items:
            type: object
            properties:
              name: {type: string}
              model: {type: string}
              radius: {type: number}
              tags: {type: array, items: {type: string}}
              start: {$ref: "#/components/schemas/Pose"}
